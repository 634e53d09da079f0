using System.Globalization;

namespace LobDriver.Conformance;

/// <summary>One <c>call arguments = answer</c> of a trace.</summary>
internal sealed record TraceStep(string Call, IReadOnlyList<string> Arguments, string Answer)
{
    public int Number(int index) => int.Parse(Arguments[index], CultureInfo.InvariantCulture);

    public override string ToString() => $"{Call} {string.Join(' ', Arguments)} = {Answer}";

    internal static TraceStep Parse(string text)
    {
        var sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
        var words = sides[0].Split(' ');
        return new(words[0], words[1..], sides.ElementAtOrDefault(1) ?? "");
    }
}
