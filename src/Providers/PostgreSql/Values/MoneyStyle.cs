using System.Globalization;
using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>How the session reads money. A value is a count of the smallest coin, and lc_monetary says what that is.</summary>
/// <param name="Decimals">The number of digits after the point.</param>
/// <param name="Point">The decimal point.</param>
internal sealed record MoneyStyle(int Decimals, string Point)
{
    private const string SampleSql = """
        SELECT pg_catalog.scale(1::pg_catalog.money::numeric), coalesce(substring(1.5::pg_catalog.money::text FROM '1(.)5'), '.')
        """;

    public static MoneyStyle Coins { get; } = new(0, ".");

    public static ValueTask<MoneyStyle> ReadAsync(PgWire wire, IoMode io) => wire.QueryAsync(
        PgIo.Command(SampleSql),
        async reader =>
        {
            await reader.ReadAsync(io).ConfigureAwait(false);
            return new MoneyStyle(reader.GetInt32(0), reader.GetString(1));
        },
        io);

    public string Format(long coins)
    {
        var smallestCoin = new decimal(1, 0, 0, isNegative: false, (byte)Decimals);
        return (coins * smallestCoin).ToString(CultureInfo.InvariantCulture).Replace(".", Point, StringComparison.Ordinal);
    }
}
