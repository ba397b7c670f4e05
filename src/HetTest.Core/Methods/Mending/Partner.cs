namespace HetTest.Core.Methods.Mending;

/// <summary>The second factor of a product: a column of one regressor, kept since it multiplies many others.</summary>
internal sealed class Partner(CurveColumn column)
{
    public Regressor X => column.X;

    /// <summary>On the subset of rows.</summary>
    public double[] Values => field ??= At(X.Values);

    public double[] OnAllRows() => At(X.OnAllRows());

    private double[] At(double[] x)
    {
        if (column == new CurveColumn(X, Power: 1)) return x;
        double[] values = new double[x.Length];
        column.AddTo(values, 1, x, partner: null);
        return values;
    }
}
