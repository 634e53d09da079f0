namespace Quickstart;

internal sealed record Arguments(string File, string? Postgres)
{
    public const string Usage = "usage: Quickstart [FILE] [--postgres CONNECTION_STRING]";

    private static string Readme => Path.Join(AppContext.BaseDirectory, "README.md");

    /// <summary>Gives null if the arguments do not follow <see cref="Usage"/>.</summary>
    public static Arguments? Parse(string[] args) => args switch
    {
        [] => new(Readme, null),
        ["--postgres", var postgres] => new(Readme, postgres),
        [var file] when !file.StartsWith('-') => new(file, null),
        [var file, "--postgres", var postgres] => new(file, postgres),
        ["--postgres", var postgres, var file] => new(file, postgres),
        _ => null,
    };
}
