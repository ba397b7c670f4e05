using System.Globalization;

namespace HetTest.Core.Fitting.Hypotheses;

/// <summary>The equation weights′β = value.</summary>
internal sealed record Restriction(double[] Weights, double Value)
{
    public static Restriction Holding(int coefficient, int count, double value)
    {
        double[] weights = new double[count];
        weights[coefficient] = 1;
        return new(weights, value);
    }

    /// <summary>With every coefficient on the left, which shows how the user's text was read.</summary>
    public string Describe(string[] names)
    {
        string left = "";
        for (int j = 0; j < names.Length; j++)
        {
            if (Weights[j] == 0) continue;
            if (left.Length > 0) left += Weights[j] < 0 ? " - " : " + ";
            else if (Weights[j] < 0) left = "-";
            double size = Math.Abs(Weights[j]);
            left += size == 1 ? names[j] : $"{size.ToString("G15", CultureInfo.InvariantCulture)} * {names[j]}";
        }
        return $"{left} = {(Value == 0 ? "0" : Value.ToString("R", CultureInfo.InvariantCulture))}";
    }
}
