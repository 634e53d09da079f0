using System.Data.Common;
using System.Globalization;
using System.Text;

namespace LobDriver.ProviderTests;

/// <summary>The labels and rows that a query gave, as text.</summary>
internal sealed record Answer(string[] Labels, List<string> Rows, int WritableBlobs = 0)
{
    /// <summary>Gives null if the database refuses the query.</summary>
    public static Answer? FromProvider(DbConnection bare, string sql)
    {
        using DbCommand command = bare.CreateCommand();
        command.CommandText = sql;
        try
        {
            using DbDataReader reader = command.ExecuteReader();
            var answer = new Answer([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)], []);
            while (reader.Read())
                answer.Rows.Add(Line(Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)));
            return answer;
        }
        catch (DbException)
        {
            return null;
        }
    }

    /// <summary>Reads each Blob after the result set has closed, when only the row that it points to can answer.</summary>
    public static Answer FromDriver(LobConnection db, string sql)
    {
        List<object?[]> rows = [];
        string[] labels;
        using (Statement statement = db.CreateStatement())
        {
            ResultSet result = statement.ExecuteQuery(sql);
            labels = [.. Enumerable.Range(1, result.ColumnCount).Select(result.GetColumnLabel)];
            while (result.Next())
                rows.Add([.. Enumerable.Range(1, labels.Length).Select(column => Cell(result, column))]);
        }

        int writable = rows.Sum(row => row.Count(cell => cell is Located { Blob.CanWrite: true }));
        return new Answer(labels, rows.ConvertAll(row => Line(row.Select(cell => cell is Located located ? located.ReadAgain() : cell))), writable);
    }

    public string Describe(bool inOrder) => string.Join('\n', (inOrder ? Rows : Rows.Order(StringComparer.Ordinal).AsEnumerable()).Prepend(string.Join(" | ", Labels)));

    private static object? Cell(ResultSet result, int column) => result.GetObject(column) is var value && value is byte[] bytes ? new Located(bytes, result.GetBlob(column)!) : value;

    private static string Line(IEnumerable<object?> values) => string.Join(" | ", values.Select(value => value switch
    {
        null or DBNull => "NULL",
        byte[] bytes => $"bytes {Shorten(Encoding.ASCII.GetString(bytes))}",
        string text => $"text {Shorten(text)}",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    }));

    private static string Shorten(string text) => $"{text.TrimEnd('.')} ({text.Length})";

    private sealed record Located(byte[] Value, Blob Blob)
    {
        public object ReadAgain()
        {
            using (Blob)
                return Blob.GetBytes(1, Value.Length + 1).AsSpan().SequenceEqual(Value) ? Value : "a Blob of another row";
        }
    }
}
