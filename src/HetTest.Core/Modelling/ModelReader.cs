using HetTest.Core.Input;
using HetTest.Core.Modelling.Formulas;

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
        return new(request, builder.Build(), log);
    }

    private ColumnChoice Choose(Header header)
    {
        List<Variable> variables = [.. ModelData.VariablesOf(request.Bind(header))];
        IEnumerable<string> declared = variables.Where(variable => variable.IsCategory).Select(v => v.Name);
        IEnumerable<string> categories = request.Categorical.Concat(request.GroupBy).Concat(declared).Concat(request.Clusters);
        IEnumerable<string> inModel = variables.SelectMany(variable => variable.Columns);
        IEnumerable<string> used = inModel.Concat(request.GroupBy).Concat(request.NumericExtras).Concat(request.Clusters);
        return new([.. used.Select(header.Find).Distinct()], [.. categories.Select(header.Find).Distinct()]);
    }
}
