namespace HetTest.Core.Tests;

/// <summary>Work that is started ahead of its use.</summary>
public class WorkloadTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void It_is_done_once_and_its_fault_waits_for_the_caller(int threads)
    {
        Workload workload = new(threads, CancellationToken.None);
        int calls = 0;
        Lazy<int> counted = workload.Ahead(_ => Interlocked.Increment(ref calls));
        Lazy<int> failed = workload.Ahead<int>(_ => throw new HetTestException(ErrorId.NoRows, "No rows."));
        Assert.Equal(1, counted.Value);
        Assert.Equal(1, calls);
        Fails(ErrorId.NoRows, () => _ = failed.Value);
    }
}
