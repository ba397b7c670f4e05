using System.Management.Automation;
using System.Reflection;
#if NET
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Runtime.Loader;
#endif

namespace HetTest.PowerShell;

/// <summary>
/// Loads HetTest.Core and its libraries from the Dependencies folder, out of the way of other modules' versions.
/// This assembly itself stays in the default context, where Import-Module -Force and type literals can find it.
/// It is public only because PowerShell looks for no other.
/// </summary>
public sealed class DependencyLoader : IModuleAssemblyInitializer
{
    private static readonly Assembly Cmdlets = typeof(DependencyLoader).Assembly;
    private static readonly string Folder = Path.Combine(Path.GetDirectoryName(Cmdlets.Location)!, "Dependencies");
    private static int isRegistered;

    // The handler is never removed: other runspaces, and results that outlive Remove-Module, still need it.
    void IModuleAssemblyInitializer.OnImport()
    {
        if (Interlocked.Exchange(ref isRegistered, 1) == 1) return;
#if NET
        PrivateContext context = new();
        AssemblyLoadContext.Default.Resolving += (_, name) =>
            name.Name == "HetTest.Core" ? context.LoadFromAssemblyName(name) : null;
#else
        // .NET Framework keeps versions side by side, and asks here for those that it cannot find.
        AppDomain.CurrentDomain.AssemblyResolve += (_, request) =>
        {
            string? path = IsOurs(request.RequestingAssembly) ? Find(new AssemblyName(request.Name)) : null;
            return path is null ? null : Assembly.LoadFrom(path);
        };
#endif
    }

    private static string? Find(AssemblyName name, string subfolder = "")
    {
        string path = Path.Combine(Folder, subfolder, name.Name + ".dll");
        return File.Exists(path) ? path : null;
    }

#if NET
    private sealed class PrivateContext() : AssemblyLoadContext("HetTest")
    {
        // Where the build puts ReadyToRun copies, which suit only one runtime on one platform; on x64, with AVX2.
        private readonly string precompiled = X86Base.IsSupported && !Avx2.IsSupported
            ? ""
            : $"net{Environment.Version.Major}-{RuntimeInformation.RuntimeIdentifier}";

        protected override Assembly? Load(AssemblyName assemblyName) =>
            (Find(assemblyName, precompiled) ?? Find(assemblyName)) is { } path ? LoadFromAssemblyPath(path) : null;
    }
#else
    private static bool IsOurs(Assembly? requester)
    {
        if (requester is null || requester == Cmdlets) return true;
        return !requester.IsDynamic && requester.Location.StartsWith(Folder, StringComparison.OrdinalIgnoreCase);
    }
#endif
}
