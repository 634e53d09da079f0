namespace LobDriver.Upkeep;

internal static class Unions
{
    // SQLite takes 500 terms, and PostgreSQL's parser recurses for each.
    private const int MaxTerms = 100;

    /// <summary>Joins any number of queries, at least one, into one that sees one moment.</summary>
    public static string Of(IEnumerable<string> queries)
    {
        string[] groups = [.. queries.Chunk(MaxTerms).Select(group => string.Join(" UNION ALL ", group))];
        return groups is [string only] ? only : Of(groups.Select(group => $"SELECT * FROM ({group}) u"));
    }
}
