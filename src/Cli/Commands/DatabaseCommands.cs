using System.Data;
using System.Data.Common;
using System.Globalization;
using LobDriver.Providers;

namespace LobDriver.Cli;

/// <summary>query and verify.</summary>
internal sealed class DatabaseCommands(Terminal terminal)
{
    private readonly Option<string> _source = Database.SourceOption;
    private readonly Option<string> _store = Database.StoreOption;
    private readonly Argument<string> _sql = new("sql") { Description = "One query, with ? for each value." };
    private readonly Option<string[]> _values = new("--value") { Description = "The value for the next ?, which the database converts. For SQLite 12 and 0.5 are numbers, but 012 and 0.50 text." };
    private readonly Printing _printing = new(terminal);

    public IEnumerable<Command> All() =>
    [
        CommandBuilder.Define("query", "Runs a query. It cannot change the database.", [_source, _sql, _values, .. _printing.Options], QueryAsync),
        CommandBuilder.Define("verify", "Checks a database's chunked LOBs, an object store, or both.", [_source, _store], VerifyAsync),
    ];

    private static List<string> Distinct(IEnumerable<string> labels)
    {
        List<string> names = [];
        foreach (string label in labels)
            names.Add(Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? label : $"{label}_{n}").First(name => !names.Contains(name)));
        return names;
    }

    // SQLite converts text only for a typed column, and otherwise holds it greater than any number. A number that reads the same still matches text.
    private static object AsSqliteValue(string text) => ValueText.ToNumber(text) switch
    {
        long whole when ValueText.Of(whole) == text => whole,
        decimal exact when ((double)exact).ToString("0.0##############", CultureInfo.InvariantCulture) == text => double.Parse(text, CultureInfo.InvariantCulture),
        _ => text,
    };

    private async Task<int> QueryAsync(ParseResult given, CancellationToken token)
    {
        Database source = Database.Require(given, _source, terminal);
        await using LobConnection db = await source.OpenAsync(readOnly: true, token);

        // It is never committed: a read-only connection still lets some versions of PostgreSQL change large objects.
        await using DbTransaction undone = await db.BeginTransactionAsync(source.FilePath is null ? IsolationLevel.Unspecified : IsolationLevel.ReadUncommitted, token);
        await using PreparedStatement query = db.PrepareStatement(given.GetRequiredValue(_sql));
        string[] values = given.GetValue(_values) ?? [];
        if (values.Length != query.ParameterCount)
            throw new UsageException(FormattableString.Invariant($"The query has {query.ParameterCount} placeholder(s), so give --value as often."));

        // An Oracle connection cannot be made read-only, and DDL there would commit.
        if (source.IsOracle && SqlStatement.Parse(given.GetRequiredValue(_sql), new SqlSyntax { ChosenQuotes = true, ProceduralBlocks = true })[0].Effect != SqlEffect.Reads)
            throw new UsageException("Only a SELECT can be run.");
        foreach ((int i, string value) in values.Index())
            query.SetObject(i + 1, source.FilePath is null ? value : AsSqliteValue(value), DbType.Object);
        query.FetchMode = LobFetchMode.Lazy;
        ResultSet rows = await query.ExecuteQueryAsync(token);
        List<string> names = Distinct(rows.MetaData.Columns.Select(column => column.Label));
        ColumnReader[] readers = [.. rows.MetaData.Columns.Select((column, i) => new ColumnReader(rows, i + 1, column.Type))];
        return await _printing.RunAsync(given, [source.FilePath], async printer =>
        {
            await printer.BeginAsync(null, names);
            while (await rows.NextAsync(token))
            {
                OrderedDictionary<string, object> row = [];
                foreach ((string name, ColumnReader reader) in names.Zip(readers))
                {
                    if (await reader.ReadAsync(IoMode.Async(token)) is { } value)
                        row[name] = value;
                }

                await printer.WriteAsync(row, token);
                foreach (Lob lob in row.Values.OfType<Lob>())
                    await lob.DisposeAsync();
            }
        });
    }

    private async Task<int> VerifyAsync(ParseResult given, CancellationToken token)
    {
        (Database? source, Database? store) = (Database.Find(given, _source, terminal), Database.Find(given, _store, terminal));
        bool isClean = (source ?? store) is not null ? true : throw new UsageException("Give --source, --store or both.");
        if (source is not null)
        {
            await using LobConnection db = await source.OpenAsync(readOnly: true, token);
            ChunkReport chunks = await db.ChunkedLobs.VerifyAsync(token);
            terminal.Say($"{source.Name}: {chunks.Chunks:N0} chunks, {chunks.Damaged:N0} damaged, {chunks.Missing:N0} missing, {chunks.Miscounted:N0} miscounted");
            foreach (ChunkFinding finding in chunks.Findings)
                terminal.Say($"  {finding}");
            isClean = chunks.IsClean;
        }

        if (store is not null)
        {
            StoreReport report = await store.UseStoreAsync(new() { ReadOnly = true }, creates: false, open => open.VerifyAsync(token), token);
            terminal.Say($"{store.Name}: {report.Objects:N0} objects, {report.Problems.Count} problems");
            foreach (string problem in report.Problems)
                terminal.Say($"  {problem}");
            isClean &= report.IsClean;
        }

        if (!isClean)
            terminal.Report("The check found problems.");
        return isClean ? 0 : ExitCodes.Failed;
    }
}
