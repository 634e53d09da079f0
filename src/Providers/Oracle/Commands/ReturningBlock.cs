namespace LobDriver.Oracle;

/// <summary>
/// Makes an INSERT or UPDATE with RETURNING give rows. RETURNING INTO needs the type of each column beforehand,
/// so it takes only the ROWIDs, and a cursor selects the columns.
/// </summary>
internal static class ReturningBlock
{
    public const string Count = "lob_count";
    public const string Rows = "lob_rows";

    /// <summary>Gives the block for a statement with native placeholders, or null if it needs none.</summary>
    public static string? For(string sql)
    {
        if (!sql.Contains("returning", StringComparison.OrdinalIgnoreCase)
            || SqlWrite.Parse(SqlStatement.Parse(sql, OraSyntax.Rules)[0]) is not { } write || write.SplitAtReturning() is not var (change, items))
        {
            return null;
        }

        return $"""
            DECLARE "lob$ids" SYS.ODCIRIDLIST;
            BEGIN
              {change} RETURNING ROWID BULK COLLECT INTO "lob$ids";
              :{Count} := SQL%ROWCOUNT;
              OPEN :{Rows} FOR SELECT {string.Join(", ", items.Select(item => item == "*" ? $"{write.Qualifier}.*" : item))}
                FROM (SELECT ROWNUM AS "lob$n", COLUMN_VALUE AS "lob$id" FROM TABLE("lob$ids")), {write.Table} {write.Qualifier}
                WHERE {write.Qualifier}.ROWID = "lob$id" ORDER BY "lob$n";
            END;
            """;
    }
}
