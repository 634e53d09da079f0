namespace LobDriver.Sqlite;

/// <summary>The type that a column was declared with. SQLite takes any text for one, and goes by the words in it.</summary>
internal readonly struct DeclaredType(string name)
{
    public bool IsMissing => name.Length == 0;

    /// <summary>Whether it is the ANY of a STRICT table.</summary>
    public bool IsAny => name.Equals("ANY", StringComparison.OrdinalIgnoreCase);

    public bool NamesInteger => Has("INT");

    public bool NamesText => Has("CHAR", "CLOB", "TEXT");

    public bool NamesBytes => Has("BLOB", "BINARY", "BYTEA", "IMAGE");

    public bool NamesReal => Has("REAL", "FLOA", "DOUB");

    /// <summary>Whether it contains one of the parts.</summary>
    public bool Has(params ReadOnlySpan<string> parts)
    {
        foreach (string part in parts)
        {
            if (name.Contains(part, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }
}
