using HetTest.Core.Input;

namespace HetTest.Core.Modelling;

/// <summary>Reads the columns of a model from a source of rows.</summary>
internal sealed class ModelReader
{
    private readonly ModelRequest request;
    private readonly IRowSource source;
    private readonly TableBuilder builder;

    /// <summary>Checks the request and opens the source, so that a pipeline can start to deliver.</summary>
    public ModelReader(ModelRequest request, IRowSource source)
    {
        this.request = request;
        this.source = source;
        builder = new(request.NamedColumns(), Choose, request.Cells) { WantsEveryColumn = request.UsesEveryColumn };
        source.Open(builder);
    }

    public ModelData ReadToEnd(Log log, Workload workload)
    {
        source.ReadToEnd(log, workload);
        return new(request, builder.Build(log), log);
    }

    private ColumnChoice Choose(Header header) => new BoundModel(request, header).ChooseColumns();
}
