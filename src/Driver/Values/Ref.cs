using System.Diagnostics.CodeAnalysis;
using LobDriver.Providers;
using LobDriver.Values;

namespace LobDriver;

/// <summary>
/// A logical pointer to a row: its table and the values of a key. It loads nothing, and belongs to no connection.
/// SQL NULL gives a null Ref. One whose row is gone is dangling, and <see cref="LobConnection.Dereference"/> gives null for it.
/// </summary>
/// <remarks>It is immutable. Two are equal if they name the same table, key columns and values.</remarks>
public sealed class Ref : IEquatable<Ref>
{
    internal Ref(SqlName table, KeyPart[] key) => (Name, Key) = (table, key);

    /// <summary>The table's schema; null where the database's search for it decides.</summary>
    public string? Schema => Name.Schema;

    /// <summary>The table.</summary>
    public string Table => Name.Name;

    /// <summary>The key's columns. A native REF has none.</summary>
    public IReadOnlyList<string> KeyColumns => [.. Key.Select(part => part.Column).OfType<string>()];

    /// <summary>The key's values, in the order of its columns. Whole numbers are <see cref="long"/>s.</summary>
    public IReadOnlyList<object> KeyValues => Array.ConvertAll(Key, part => part.Value.ToObject()!);

    internal SqlName Name { get; }

    internal KeyPart[] Key { get; }

    /// <summary>Whether both are null or equal.</summary>
    public static bool operator ==(Ref? left, Ref? right) => Equals(left, right);

    /// <summary>Whether they differ.</summary>
    public static bool operator !=(Ref? left, Ref? right) => !Equals(left, right);

    /// <summary>Reads what <see cref="ToString"/> gave.</summary>
    /// <exception cref="FormatException">The text is no Ref.</exception>
    /// <exception cref="LobDriverException">A newer LobDriver wrote it.</exception>
    public static Ref Parse(string text) =>
        RefText.Parse(text ?? throw new ArgumentNullException(nameof(text))) ?? throw new FormatException("The text is not a Ref. Pass what Ref.ToString gave.");

    /// <summary>Reads what <see cref="ToString"/> gave, or gives false if the text is no Ref or a newer LobDriver wrote it.</summary>
    public static bool TryParse(string? text, [NotNullWhen(true)] out Ref? result)
    {
        try
        {
            result = text is null ? null : RefText.Parse(text);
        }
        catch (LobDriverException newer) when (newer.Code == LobErrorCode.UnsupportedVersion)
        {
            result = null;
        }

        return result is not null;
    }

    /// <inheritdoc/>
    public bool Equals(Ref? other) => other is not null && Name == other.Name && Key.Length == other.Key.Length && Array.TrueForAll(Key, other.Key.Contains);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Ref);

    /// <inheritdoc/>
    public override int GetHashCode() => Key.Aggregate(Name.GetHashCode(), (hash, part) => hash ^ part.GetHashCode());

    /// <summary>Gives the form in which a text column holds it.</summary>
    public override string ToString() => RefText.Format(this);

    /// <summary>Gives the parameter for a 0-based part of the key. Text may be meant for a column of any type that has a text form.</summary>
    internal SqlValue Parameter(int part)
    {
        if (Key[part].Column is null)
            return SqlValue.FromObject(new NativeRef(Name, Key[part].Text));
        SqlValue value = Key[part].Value;
        return value.Reference is string text ? TargetTypes.Untyped(text) : value;
    }
}
