using System.Text.RegularExpressions;

namespace HetTest.Core.Tests;

public partial class ArchitectureTests
{
    private const int LongestLine = 120;

    /// <summary>The core's folders, lowest first. Files outside any folder are the lowest of all.</summary>
    private static readonly string[] Layers =
    [
        "Numerics", "Input", "Modelling", "Fitting", "Search", "Sampling", "Methods", "Calibration", "Diagnostics",
        "Analyses", "Reporting",
    ];

    private static readonly string Root = FindRoot();
    private static readonly string Core = Path.Combine(Root, "src", "HetTest.Core");

    /// <summary>
    /// With namespaces that follow folders and no global usings, a file cannot reach another layer without naming it.
    /// The source is read because the assembly has no trace of constants, or of the other target's code.
    /// </summary>
    [Fact]
    public void No_layer_names_a_higher_one()
    {
        string[] faults =
        [
            .. from file in Files(Core, ".cs")
               let ownLayer = Array.IndexOf(Layers, Folders(file).FirstOrDefault())
               from layer in LayersNamed(File.ReadAllText(file))
               where Array.IndexOf(Layers, layer) > ownLayer
               select $"{Path.GetRelativePath(Core, file)} uses {layer}",
        ];
        AssertNone(faults);
    }

    [Theory]
    [InlineData("using HetTest.Core.Methods;")]
    [InlineData("using static HetTest.Core.Methods.Catalogue;")]
    [InlineData("using Tests = HetTest.Core.Methods;")]
    [InlineData("var names = global::HetTest.Core.Methods.Catalogue.Names;")]
    [InlineData("var names = Core.Methods.Catalogue.Names;")]
    [InlineData("var names = Methods.Catalogue.Names;")]
    [InlineData("var names = Methods\n    .Catalogue.Names;")]
    [InlineData("namespace HetTest.Core.Input;\nusing Methods;")]
    public void Every_way_to_name_a_layer_is_seen(string code) => Assert.Contains("Methods", LayersNamed(code));

    [Fact]
    public void Namespaces_follow_the_layers_folders()
    {
        foreach (string file in Files(Core, ".cs"))
        {
            string[] folders = Folders(file);
            string code = File.ReadAllText(file);
            string expected = string.Join('.', ["HetTest.Core", .. folders]);
            Assert.True(folders.Length == 0 || Layers.Contains(folders[0]), $"{file} is in no layer");
            Assert.True(code.Contains($"namespace {expected};"), $"{file} is not in {expected}");
            Assert.DoesNotContain("global using", code);
        }
        Assert.DoesNotContain("<Using ", File.ReadAllText(Path.Combine(Core, "HetTest.Core.csproj")));
    }

    [Fact]
    public void The_core_has_no_public_types() => Assert.Empty(typeof(Workload).Assembly.GetExportedTypes());

    [Fact]
    public void No_line_of_code_is_too_long()
    {
        string[] faults =
        [
            .. from file in Files(Root, ".cs", ".ps1", ".psm1", ".psd1")
               from line in File.ReadLines(file).Index()
               where line.Item.Length > LongestLine
               select $"{Path.GetRelativePath(Root, file)}:{line.Index + 1}",
        ];
        AssertNone(faults);
    }

    private static void AssertNone(string[] faults) => Assert.True(faults.Length == 0, string.Join('\n', faults));

    private static IEnumerable<string> LayersNamed(string source)
    {
        string code = Comment().Replace(source, "");
        var types = typeof(Workload).Assembly.GetTypes();
        return Layers.Where(layer =>
        {
            // A property may share a layer's name, so a bare name counts only before something that the layer holds.
            string prefix = $"HetTest.Core.{layer}.";
            IEnumerable<string> members = types
                .Where(type => !type.IsNested && type.FullName.StartsWith(prefix, StringComparison.Ordinal))
                .Select(type => Regex.Escape(type.FullName[prefix.Length..].Split('.', '`')[0]));
            string qualified = $@"\bCore\s*\.\s*{layer}\b";
            string relative = $@"(?<![\w.]){layer}\s*\.\s*({string.Join('|', members)})\b";
            string imported = $@"\busing\s+(\w+\s*=\s*)?{layer}\s*;";
            return Regex.IsMatch(code, $"{qualified}|{relative}|{imported}");
        });
    }

    [GeneratedRegex(@"^\s*//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    private static string[] Folders(string file) =>
        Path.GetRelativePath(Core, file).Split(Path.DirectorySeparatorChar)[..^1];

    private static IEnumerable<string> Files(string folder, params string[] extensions)
    {
        IEnumerable<string> below = Directory.EnumerateDirectories(folder)
            .Where(child => Path.GetFileName(child) is not ("artifacts" or "bin" or "obj" or ['.', ..]))
            .SelectMany(child => Files(child, extensions));
        return Directory.EnumerateFiles(folder)
            .Where(file => extensions.Contains(Path.GetExtension(file)))
            .Concat(below);
    }

    private static string FindRoot()
    {
        DirectoryInfo folder = new(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HetTest.slnx"))) folder = folder.Parent;
        return folder.FullName;
    }
}
