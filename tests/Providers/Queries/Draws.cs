using System.Globalization;
using CsCheck;

namespace LobDriver.ProviderTests;

/// <summary>Random choices that are the same in every run, unless LOBDRIVER_SEED gives another seed.</summary>
internal sealed class Draws
{
    private readonly PCG _random = new(1, ulong.Parse(Environment.GetEnvironmentVariable("LOBDRIVER_SEED") ?? "1", CultureInfo.InvariantCulture));

    public T From<T>(Gen<T> generator) => generator.Generate(_random, null, out _);

    public int Between(int least, int most) => From(Gen.Int[least, most]);

    public bool OneIn(int chances) => Between(1, chances) == 1;

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[Between(0, choices.Count - 1)];
}
