namespace LobDriver.Ogre;

internal static class Suggestions
{
    public static async ValueTask<IReadOnlyList<JoinSuggestion>> FindAsync(LobConnection source, IReadOnlyList<SourceTable> tables, IoMode io)
    {
        List<JoinSuggestion> found = [];
        foreach (SourceTable table in tables)
        {
            (string schema, string name, _) = table.Table;
            IReadOnlyList<ForeignKey> keys = io.IsAsync
                ? await source.MetaData.GetImportedKeysAsync(name, schema, io.CancellationToken).ConfigureAwait(false)
                : source.MetaData.GetImportedKeys(name, schema);
            found.AddRange(
                from key in keys
                from other in tables
                where other != table && (other.Table.Schema, other.Table.Name) == (key.To.Schema, key.To.Table)
                let suggestion = Suggest(key, table, other)
                where suggestion is not null
                select suggestion);
        }

        return found;
    }

    /// <summary>Gives null if the key's columns cannot be joined, or are joined already.</summary>
    private static JoinSuggestion? Suggest(ForeignKey key, SourceTable referring, SourceTable referenced)
    {
        List<(SourceColumn From, SourceColumn To)> pairs = [];
        foreach ((string ours, string theirs) in key.From.Columns.Zip(key.To.Columns))
        {
            if (ColumnOf(referring, ours) is not { IsHidden: false } from || ColumnOf(referenced, theirs) is not { IsHidden: false } to)
                return null;
            if (!from.IsComparableTo(to))
                return null;
            pairs.Add((from, to));
        }

        bool isJoined = pairs.TrueForAll(pair => pair.From.Attribute == pair.To.Attribute);
        return isJoined ? null : new JoinSuggestion([.. pairs.Select(pair => pair.From.Reference)], [.. pairs.Select(pair => pair.To.Reference)]);
    }

    private static SourceColumn? ColumnOf(SourceTable table, string name) => Names.Match(table.Columns, column => column.Name, name);
}
