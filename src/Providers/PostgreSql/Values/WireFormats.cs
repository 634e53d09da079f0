using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>A session's formats, one for each type that it has fetched. They ask the server only for what Npgsql does not know.</summary>
internal sealed class WireFormats(PgWire wire)
{
    private readonly Dictionary<uint, Format> _formats = [];
    private readonly TypeShapes _shapes = new();
    private (MoneyStyle? Style, long Epoch) _money;

    public WireFormat Of(NpgsqlDataReader reader, int ordinal, uint type)
    {
        if (_formats.TryGetValue(type, out Format? known))
            return known;

        _shapes.Add(reader.GetPostgresType(ordinal));
        _formats[type] = new Format(this, type);
        return _formats[type];
    }

    private async ValueTask<string?> ToTextAsync(uint type, byte[] sent, IoMode io)
    {
        while (true)
        {
            // Any command of the caller's may have changed lc_monetary.
            var speller = new ValueSpeller(_shapes.All, wire.TextEncoding, _money.Epoch == wire.Epoch ? _money.Style : null);
            string text = speller.Spell(type, sent);
            if (speller.Missing is not { } missing)
                return text;

            if (missing == PgTypes.Money)
                _money = (await MoneyStyle.ReadAsync(wire, io).ConfigureAwait(false), wire.Epoch);
            else if (_shapes.All.ContainsKey(missing) || !await _shapes.LoadAsync(wire, missing, io).ConfigureAwait(false))
                return null;
        }
    }

    private sealed class Format(WireFormats formats, uint type) : WireFormat
    {
        public override bool IsText => formats._shapes.All.GetValueOrDefault(type) is { Kind: TypeKind.Enum } or { Name: "citext" or "ltree" };

        public override ValueTask<string?> ToTextAsync(byte[] sent, IoMode io) => formats.ToTextAsync(type, sent, io);
    }
}
