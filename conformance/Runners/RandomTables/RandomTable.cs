namespace LobDriver.Conformance.Runners;

/// <summary>One drawn design, from which a table and its twin are made.</summary>
internal sealed class RandomTable
{
    /// <summary>A check refuses a body of this length.</summary>
    public const int TooLong = 90_000;

    private readonly Storage storage;
    private readonly string[] columns;
    private readonly string[] additions;
    private readonly string? addedBody;

    public RandomTable(TableParts parts, Storage storage, Random random)
    {
        this.storage = storage;
        KeyType = Pick(parts.KeyTypes);
        var key = storage.AllowsKeylessTables ? Pick(parts.Keys) : "primary key (k)";
        HasKey = key.StartsWith("primary key", StringComparison.Ordinal) && key.EndsWith(')');

        var isInRow = storage.CountSeparateValues is null;
        var body = "body {type}";
        if (isInRow && random.Next(2) == 0)
            body += $" default {(storage.IsText ? parts.BodyDefaults.Text : parts.BodyDefaults.Bytes)}";
        if (isInRow && random.Next(3) == 0)
            body += $" check (length(body) < {TooLong})";
        addedBody = isInRow && random.Next(3) == 0 ? body : null;

        string[] shuffled = ["n integer not null", $"k {KeyType.Type} not null", "touched integer default 0", $"note {Pick(parts.Notes)}", addedBody is null ? body : ""];
        random.Shuffle(shuffled);
        columns = [.. shuffled.Append(key).Where(part => part.Length > 0)];
        additions = [.. parts.Additions.Concat(isInRow ? parts.Observers : []).Where(_ => random.Next(4) == 0)];

        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
    }

    public KeyType KeyType { get; }

    /// <summary>Whether a locator outlives plain updates of its row.</summary>
    public bool HasKey { get; }

    public string KeyOf(int row) => KeyType.Value.Replace("#", $"{row}", StringComparison.Ordinal);

    public string Create(string table, string bodyType) => Fill($"create table {table} ({string.Join(", ", columns)}) {storage.TableSuffix}", table, bodyType);

    /// <summary>The statements that follow. Row 0 is older than any added column, index or trigger.</summary>
    public IEnumerable<string> Complete(string table, string bodyType)
    {
        yield return $"create table {table}_log (entry text)";
        yield return $"insert into {table} (n, k) values (0, {KeyOf(0)})";
        if (addedBody is not null)
            yield return Fill($"alter table {table} add {addedBody}", table, bodyType);
        foreach (var addition in additions)
            yield return Fill(addition, table, bodyType);
    }

    private static string Fill(string sql, string table, string bodyType) =>
        sql.Replace("{t}", table, StringComparison.Ordinal).Replace("{type}", bodyType, StringComparison.Ordinal);
}
