namespace HetTest.Core.Tests;

/// <summary>Each way in which Windows documents that replacing a file can fail.</summary>
public sealed class OutputFileTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public OutputFileTests() => File.WriteAllText(Target, "old");

    private string Target => Path.Combine(folder.FullName, "report.html");

    private string[] Contents => [.. folder.GetFiles().Select(file => File.ReadAllText(file.FullName)).Order()];

    public void Dispose()
    {
        foreach (FileInfo file in folder.GetFiles()) file.IsReadOnly = false;
        folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData(0, 0, true, "new")]
    [InlineData(1175, 0, false, "old")]
    [InlineData(1176, 0, false, "old")]
    [InlineData(1177, 0, true, "new")]
    [InlineData(1177, 1, false, "old")]
    public void One_whole_file_is_left_with_its_attribute(int error, int failedMoves, bool succeeds, string content)
    {
        foreach (bool isReadOnly in new[] { false, true })
        {
            File.WriteAllText(Target, "old");
            new FileInfo(Target).IsReadOnly = isReadOnly;
            Exception failure = Write(new() { Error = error, FailedMoves = failedMoves });
            Assert.Equal(succeeds ? null : ErrorId.CannotWrite, ((HetTestException)failure)?.Id);
            Assert.Equal([content], Contents);
            Assert.Equal(isReadOnly, new FileInfo(Target).IsReadOnly);
        }
    }

    [Fact]
    public void Where_nothing_can_be_renamed_both_contents_are_kept_and_named()
    {
        string message = Write(new() { Error = 1177, FailedMoves = 2 }).Message;
        Assert.Equal(["new", "old"], Contents);
        Assert.All(folder.GetFiles(), file => Assert.Contains(file.Name, message));
    }

    [Fact]
    public void A_backup_that_cannot_be_deleted_is_no_failure()
    {
        Assert.Null(Write(new() { CanDelete = false }));
        Assert.Equal("new", File.ReadAllText(Target));
    }

    [Theory]
    [InlineData("report 12:30.html")]
    [InlineData("report*.html")]
    [InlineData("report\0.html")]
    public void A_name_that_the_system_refuses_has_an_error_id(string name)
    {
        string path = $"{folder.FullName}/{name}";
        OutputFile file = new(path, "-Path", overwrites: true) { Files = new Windows() };
        Assert.Equal(ErrorId.CannotWrite, Assert.Throws<HetTestException>(() => file.Check()).Id);
        Fails(ErrorId.FileNotFound, () => new Input.DataFile(path).ColumnNames());
    }

    private Exception Write(Windows files) =>
        Record.Exception(() => new OutputFile(Target, "-Path", overwrites: true) { Files = files }.Write("new"));

    /// <summary>As ReplaceFile is documented, on a share where permissions may not be changed.</summary>
    private sealed class Windows : FileOperations
    {
        public int Error { get; init; }

        public int FailedMoves { get; set; }

        public bool CanDelete { get; init; } = true;

        public override bool FollowWindows => true;

        public override void Move(string source, string target)
        {
            if (FailedMoves-- > 0) throw new IOException("The file is in use.");
            File.Move(source, target);
        }

        public override void Delete(string file)
        {
            if (!CanDelete || new FileInfo(file) is { Exists: true, IsReadOnly: true }) throw new IOException();
            File.Delete(file);
        }

        public override void Replace(string source, string target, string backup, bool ignoreMetadataErrors)
        {
            bool isReadOnly = new FileInfo(source).IsReadOnly || new FileInfo(target).IsReadOnly;
            if (isReadOnly || !ignoreMetadataErrors) throw new UnauthorizedAccessException();
            if (Error == 1176 && backup is null) File.Delete(target);
            if (Error is 0 or 1177) File.Move(target, backup);
            if (Error != 0) throw new IOException($"Error {Error}.");
            File.Move(source, target);
        }
    }
}
