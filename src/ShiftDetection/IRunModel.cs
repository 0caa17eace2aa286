namespace OnlineBci.ShiftDetection;

/// <summary>What one run of observations, all from one person, expects next.</summary>
internal interface IRunModel
{
    double LogPredictive(ReadOnlySpan<double> observation);

    void Add(ReadOnlySpan<double> observation);
}
