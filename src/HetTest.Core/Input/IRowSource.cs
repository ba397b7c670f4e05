namespace HetTest.Core.Input;

/// <summary>Where rows come from: a text file, a workbook or a pipeline of objects.</summary>
internal interface IRowSource
{
    /// <summary>Names the receiver of the rows. A pipeline then hands them on as they arrive.</summary>
    void Open(IRowSink sink);

    /// <summary>
    /// Delivers the rows that are left, each once and in constant memory. With one thread in the workload, it uses
    /// only the caller's.
    /// </summary>
    void ReadToEnd(Log log, Workload workload);
}
