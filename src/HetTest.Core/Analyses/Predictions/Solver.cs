using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Predictions;

/// <param name="Band">Of the predictor; its deviation is still the response's.</param>
internal sealed record Solution(Band Band, Notice? Notice);

/// <summary>Finds one predictor from the response, row after row. Rows that differ only in it share a survey.</summary>
/// <param name="place">The predictor's place among the model's numbers.</param>
internal sealed class Solver(BandModel bands, ModelSpecification model, int place)
{
    private const int MostSurveysKept = 16;

    private readonly int[] heldPlaces =
    [
        .. (model.Weight?.NumericColumns ?? [])
            .Select(model.PlaceOfNumber)
            .Union(model.PredictorPlaces)
            .Where(other => other != place),
    ];

    private readonly List<(double[] Numbers, string?[] Labels, Survey Survey)> surveys = [];

    /// <param name="response">On the model's scale.</param>
    public Solution Solve(double response, double[] numbers, string?[] labels, int sourceRow)
    {
        Section section = new(bands, new(model, numbers, labels, sourceRow), numbers, place);
        Survey survey = SurveyOf(section, Array.ConvertAll(heldPlaces, other => numbers[other]), labels);
        return new Inversion(section, survey, response, new(model.Numbers[place].Name, sourceRow)).Solve();
    }

    private Survey SurveyOf(Section section, double[] held, string?[] labels)
    {
        int known = surveys.FindIndex(kept => kept.Numbers.SequenceEqual(held) && kept.Labels.SequenceEqual(labels));
        if (known >= 0) return surveys[known].Survey;
        Survey survey = new(section, model.Numbers[place]);
        if (surveys.Count == MostSurveysKept) surveys.RemoveAt(0);
        surveys.Add((held, [.. labels], survey));
        return survey;
    }
}
