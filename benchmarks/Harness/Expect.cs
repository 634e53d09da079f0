namespace LobDriver.Benchmarks;

internal static class Expect
{
    public static void That(bool condition, string otherwise)
    {
        if (!condition)
            throw new InvalidDataException($"Wrong result: {otherwise}.");
    }
}
