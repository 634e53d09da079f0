using System.Text.RegularExpressions;

namespace LobDriver.Conformance;

/// <summary>Assertions on large values and on LobDriver's errors.</summary>
internal static class Expect
{
    public static void Bytes(byte[]? expected, byte[]? actual)
    {
        if (expected is null || actual is null)
            Assert.True(expected == actual, $"Expected {Describe(expected)}, found {Describe(actual)}.");
        else if (!expected.AsSpan().SequenceEqual(actual))
            Assert.Fail($"Expected {Describe(expected)}, found {Describe(actual)}; they differ from offset {expected.AsSpan().CommonPrefixLength(actual)}.");
    }

    /// <summary>Takes arrays, so that an awaited result can follow a collection expression.</summary>
    public static void Items<T>(T[] expected, T[] actual) => Assert.Equal(expected, actual);

    public static void Text(string expected, string? actual)
    {
        if (expected != actual)
            Assert.Fail($"Expected {expected.Length} units, found {actual?.Length}; they differ from offset {expected.AsSpan().CommonPrefixLength(actual)}.");
    }

    /// <summary>The call fails with InvalidText, and its message has these words, such as <c>position 3</c>.</summary>
    public static async Task BadText(string words, Func<Task> call)
    {
        var message = (await Error(LobErrorCode.InvalidText, call)).Message;
        Assert.True(Regex.IsMatch(message, $@"\b{Regex.Escape(words)}\b"), $"Expected '{words}' in: {message}");
    }

    public static async Task<LobDriverException> Error(LobErrorCode code, Func<Task> call)
    {
        var error = await Assert.ThrowsAsync<LobDriverException>(call);
        Assert.True(error.Code == code, $"Expected {code}, found {error.Code}: {error}");
        return error;
    }

    public static Task OutOfRange(Func<Task> call) => Assert.ThrowsAsync<ArgumentOutOfRangeException>(call);

    public static Task Invalid(Func<Task> call) => Assert.ThrowsAsync<InvalidOperationException>(call);

    public static Task Disposed(Func<Task> call) => Assert.ThrowsAsync<ObjectDisposedException>(call);

    /// <summary>The call, made with this token in place of the scenario's, is cancelled.</summary>
    public static async Task Cancelled(Scenario s, Func<Task> call, CancellationToken token)
    {
        var usual = s.Token;
        s.Token = token;
        await Assert.ThrowsAnyAsync<OperationCanceledException>(call);
        s.Token = usual;
    }

    /// <summary>The call gives one of the versions whole, or reports that the value changed.</summary>
    public static async Task OneVersion(Func<Task<byte[]>> read, params byte[][] versions)
    {
        byte[] actual;
        try
        {
            actual = await read();
        }
        catch (LobDriverException error) when (error.Code == LobErrorCode.ValueChanged)
        {
            return;
        }

        Assert.True(
            versions.Any(version => version.AsSpan().SequenceEqual(actual)),
            $"The {actual.Length} bytes read are no single version; they leave the versions at offsets "
                + string.Join(", ", versions.Select(version => version.AsSpan().CommonPrefixLength(actual))));
    }

    /// <summary>Every way of reading and writing the Blob fails with this code.</summary>
    public static async Task Unreachable(Scenario s, Blob blob, LobErrorCode code)
    {
        foreach (var call in BlobCalls.Reads(s, blob).Concat(BlobCalls.Writes(s, blob)))
            await Error(code, call);
    }

    private static string Describe(byte[]? value) => value is null ? "NULL" : $"{value.Length} bytes";
}
