namespace HetTest.Core.Modelling.Formulas;

/// <summary>The columns of some rows, by their names in the header. Every array is fresh.</summary>
internal interface IColumnValues
{
    int Count { get; }

    double[] Numbers(string column);

    /// <summary>1 in the rows that have the level, and 0 in the others.</summary>
    double[] Indicator(string column, string level);

    /// <summary>The transform as the rows of the fit settled it.</summary>
    ColumnMaker MakerOf(Transform transform);
}
