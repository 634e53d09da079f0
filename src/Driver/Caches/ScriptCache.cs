using LobDriver.Escapes;
using LobDriver.Providers;

namespace LobDriver.Caches;

/// <summary>The one way from SQL text to statements, so that each text is parsed once. It is safe for any number of threads.</summary>
internal sealed class ScriptCache(LobProvider provider)
{
    /// <summary>Longer SQL mostly holds its values, and so does not come again.</summary>
    public const int MaxCachedLength = 16 << 10;

    private const int MaxCharacters = 1 << 20;

    // What an entry costs beside its text, in characters.
    private const int EntryOverhead = 256;

    private readonly BoundedCache<(string Sql, Reading Reading), IReadOnlyList<SqlStatement>> _scripts = new(MaxCharacters);

    private enum Reading
    {
        WithEscapes,
        WithoutEscapes,
        Unchecked,
    }

    /// <summary>The room that an entry for some SQL takes in a cache.</summary>
    public static int WeightOf(string sql) => sql.Length + EntryOverhead;

    /// <summary>Parses SQL that the driver is to run, and refuses what it cannot.</summary>
    public IReadOnlyList<SqlStatement> Parse(string sql, bool escapes = true)
    {
        ArgumentNullException.ThrowIfNull(sql);
        return Read(sql, escapes ? Reading.WithEscapes : Reading.WithoutEscapes);
    }

    /// <summary>Parses the text of an ADO.NET command, whose mistakes are for the provider to report.</summary>
    public IReadOnlyList<SqlStatement> ParseAsWritten(string sql) => Read(sql, Reading.Unchecked);

    private IReadOnlyList<SqlStatement> Read(string sql, Reading reading)
    {
        bool isCached = sql.Length <= MaxCachedLength;
        if (isCached && _scripts.Find((sql, reading)) is { } known)
            return known;

        IReadOnlyList<SqlStatement> script = reading == Reading.Unchecked ? SqlStatement.Parse(sql, provider.Syntax) : ParseAndCheck(sql, reading);
        if (isCached)
            _scripts.Keep((sql, reading), script, WeightOf(sql));
        return script;
    }

    private IReadOnlyList<SqlStatement> ParseAndCheck(string sql, Reading reading)
    {
        if (sql.Contains('\0'))
            throw new ArgumentException("The SQL holds a NUL character. Bind such text as a parameter.", nameof(sql));

        string native = reading == Reading.WithEscapes ? EscapeTranslator.Translate(sql, provider.Syntax, provider.Escapes) : sql;
        IReadOnlyList<SqlStatement> script = SqlStatement.Parse(native, provider.Syntax);
        if (script.Count == 0)
            throw new ArgumentException("The SQL holds no statement.", nameof(sql));
        if (script.Any(statement => statement.HasNumberedParameter))
            throw new ArgumentException("The SQL has a numbered placeholder. Write a plain ? for each parameter.", nameof(sql));
        return script;
    }
}
