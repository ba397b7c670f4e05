using System.Runtime.InteropServices;
using System.Text;

namespace HetTest.Core;

/// <summary>Sees through the several names that one file can have.</summary>
internal static class FileLinks
{
    private const int MostLinks = 40;
    private const int LongestPath = 4096;

    /// <summary>Where the symbolic links lead. The file need not exist.</summary>
    public static string Follow(string path) =>
        RuntimeInformation.IsOSPlatform(OSPlatform.Windows) ? FollowOnWindows(path) : FollowOnUnix(path);

    public static bool AreSameFile(string first, string second)
    {
        FileInfo one = new(Follow(first));
        FileInfo other = new(Follow(second));
        if (one.FullName.Equals(other.FullName, StringComparison.OrdinalIgnoreCase)) return true;

        bool areAlike = one.Exists && other.Exists
            && one.Length > 0 && one.Length == other.Length
            && one.LastWriteTimeUtc == other.LastWriteTimeUtc;
        return areAlike && !CanBeLockedApart(one, other);
    }

    /// <summary>.NET does not give a file's identity, but a lock holds under all its names, hard links too.</summary>
    private static bool CanBeLockedApart(FileInfo one, FileInfo other)
    {
        try
        {
            using FileStream locked = one.Open(FileMode.Open, FileAccess.Read, FileShare.None);
            using FileStream opened = other.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static string FollowOnWindows(string path)
    {
#if NET
        FileInfo file = new(path);
        if (file.LinkTarget is not null) return file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
#endif
        return path;
    }

    /// <summary>Asks the system, because .NET resolves '..' as text, which is wrong after a linked folder.</summary>
    private static string FollowOnUnix(string path)
    {
        for (int links = 0; links < MostLinks; links++)
        {
            string? folder = RealPath(Path.GetDirectoryName(path) ?? path);
            if (folder is null) return path;

            string file = Path.Combine(folder, Path.GetFileName(path));
            string? target = LinkTarget(file);
            if (target is null) return file;
            path = Path.Combine(folder, target);
        }
        throw new IOException("Its symbolic links form a loop.");
    }

    private static string? RealPath(string path)
    {
        byte[] buffer = new byte[LongestPath];
        bool exists = realpath(ToC(path), buffer) != IntPtr.Zero;
        return exists ? Encoding.UTF8.GetString(buffer, 0, Array.IndexOf(buffer, (byte)0)) : null;
    }

    private static string? LinkTarget(string path)
    {
        byte[] buffer = new byte[LongestPath];
        int length = (int)readlink(ToC(path), buffer, buffer.Length);
        return length < 0 ? null : Encoding.UTF8.GetString(buffer, 0, length);
    }

    private static byte[] ToC(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc")]
    private static extern IntPtr realpath(byte[] path, [Out] byte[] resolved);

    [DllImport("libc")]
    private static extern nint readlink(byte[] path, [Out] byte[] target, nint capacity);
}
