using System.Globalization;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>One column of the key by which locators find their rows. Its values travel as text that no setting of the session affects.</summary>
internal sealed class KeyColumn
{
    private readonly PgColumn _column;
    private readonly KeyComparison _comparison;
    private readonly TypeShapes _shapes;
    private readonly Encoding _encoding;
    private readonly Form _form;

    private KeyColumn(PgColumn column, KeyComparison comparison, TypeShapes shapes, Encoding encoding)
    {
        (_column, _comparison, _shapes, _encoding) = (column, comparison, shapes, encoding);
        if (column.BaseType is PgTypes.Int2 or PgTypes.Int4 or PgTypes.Int8 or PgTypes.Text or PgTypes.Varchar or PgTypes.Uuid)
            _form = Form.Plain;
        else
            _form = shapes.All.All(type => ValueSpeller.Knows(type.Key, type.Value)) ? Form.Binary : Form.CheckedText;
    }

    private enum Form
    {
        /// <summary>The column itself is selected.</summary>
        Plain,

        /// <summary>The binary form is selected, and spelled here.</summary>
        Binary,

        /// <summary>The server's text is selected, or NULL if that would be read as another value.</summary>
        CheckedText,
    }

    public IdentityPart Identity => _form switch
    {
        Form.Plain => new(Reference, _column),
        Form.Binary => new(table => $"pg_catalog.encode(pg_catalog.record_send(ROW({Reference(table)})), 'hex')"),
        _ => new(table => $"CASE WHEN {Equal(table, $"{Reference(table)}::pg_catalog.text")} THEN {Reference(table)}::pg_catalog.text END"),
    };

    /// <summary>Gives null for a column with money inside its values, which have no text apart from lc_monetary.</summary>
    public static async ValueTask<KeyColumn?> CreateAsync(PgWire wire, PgColumn column, KeyComparison comparison, IoMode io)
    {
        var shapes = new TypeShapes();
        if (!column.IsBuiltInScalar)
            await shapes.LoadAsync(wire, column.BaseType, io).ConfigureAwait(false);
        bool holdsMoney = shapes.All.ContainsKey(PgTypes.Money);
        return holdsMoney ? null : new KeyColumn(column, comparison, shapes, wire.TextEncoding);
    }

    /// <summary>The condition that a row's key equals a text, as the key's own index judges it.</summary>
    public string Equal(string table, string text)
    {
        // Money travels as a count of the smallest coin.
        if (_column.BaseType == PgTypes.Money)
            text = $"({text}::numeric * 0.1 ^ pg_catalog.scale(1::pg_catalog.money::numeric))";

        // A cast from text to regclass takes a name and no number. No operator takes a domain over an enum.
        string type = PgTypes.IsIdentifier(_column.BaseType) ? "pg_catalog.oid" : _column.CastType;
        string key = _form == Form.Plain ? Reference(table) : $"{Reference(table)}::{type}";
        return $"{key} {_comparison.Operator} {text}::{type}{_comparison.Collation}";
    }

    /// <summary>Gives the text for <see cref="Equal"/> of what <see cref="Identity"/> selected.</summary>
    public string TextOf(SqlValue selected)
    {
        if (_form != Form.Binary)
            return Convert.ToString(selected.ToObject(), CultureInfo.InvariantCulture)!;

        // The count of fields and the type of the only one come first.
        var record = new WireReader(Convert.FromHexString((string)selected.Reference!));
        record.Take(sizeof(int) + sizeof(uint));
        record.TrySized(out ReadOnlySpan<byte> sent);
        var speller = new ValueSpeller(_shapes.All, _encoding, MoneyStyle.Coins);
        string text = speller.Spell(_column.BaseType, sent);
        return speller.Missing is null
            ? text
            : throw new LobDriverException(LobErrorCode.TypeMismatch, $"The type of the key column {_column.Name} has changed since its table was looked up. Restart the program.");
    }

    private string Reference(string table) => $"{table}.{_column.Quoted}";
}
