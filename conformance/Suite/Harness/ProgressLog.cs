namespace LobDriver.Conformance;

/// <summary>Keeps each report of progress, on the reporting thread.</summary>
internal sealed class ProgressLog(Action? onReport = null) : IProgress<long>
{
    private readonly List<long> reports = [];

    public void Report(long value)
    {
        reports.Add(value);
        onReport?.Invoke();
    }

    /// <summary>There were several reports, each higher than the one before, up to the total.</summary>
    public void AssertRoseTo(long total)
    {
        Assert.True(reports.Count > 1, $"{reports.Count} reports are too few.");
        Assert.Equal(reports.Order().Distinct(), reports);
        Assert.Equal(total, reports[^1]);
    }
}
