namespace LobDriver.Benchmarks;

/// <summary>A measured figure set against its bound.</summary>
internal sealed record Goal(string Text, bool IsMet)
{
    public static Goal AtLeast(double ratio, double bound) => new($"{ratio:F2}x (>= {bound:0.##})", ratio >= bound);

    public static Goal AtMost(double ratio, double bound) => new($"{ratio:F2}x (<= {bound:0.##})", ratio <= bound);

    public Goal Named(string name) => this with { Text = $"{name}: {Text}" };

    public override string ToString() => $"{Text} {(IsMet ? "pass" : "MISS")}";
}
