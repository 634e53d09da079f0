using System.Globalization;
using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Lets a statement copy a bound large object for each row after the first. It keeps its notes in settings of the transaction.</summary>
internal static class ObjectCopies
{
    // Up to here the server may hold a value in memory to copy it.
    private const int MaxCopiedWhole = 64 << 20;

    // Entries of the form "copy original;", the newest first. Rewriting the list for each row must stay cheap, so the oldest drop out.
    private const string List = "'lobdriver.copies'";
    private const int MaxListLength = 32 << 10;

    /// <summary>Gives what stands in the place of a parameter that holds an OID.</summary>
    /// <param name="number">The parameter's number, from 1.</param>
    /// <param name="leavesLarge">Whether rows are to share a large value, because it will be copied afterwards.</param>
    public static string Expression(int number, bool leavesLarge)
    {
        string oid = Invariant($"${number}");
        string taken = Invariant($"'lobdriver.taken_{number}'");
        string large = leavesLarge ? Invariant($"WHEN pg_catalog.lo_get({oid}, {MaxCopiedWhole}, 1) <> '' THEN {oid}") : "";
        string older = Invariant($"pg_catalog.left(pg_catalog.current_setting({List}, true), {MaxListLength})");
        string longerList = $"pg_catalog.concat(pg_catalog.lo_from_bytea(0, pg_catalog.lo_get({oid})), ' ', {oid}, ';', {older})";
        return $"""
            (CASE WHEN pg_catalog.current_setting({taken}, true) IS DISTINCT FROM {oid}::text THEN pg_catalog.set_config({taken}, {oid}::text, true)::oid
              {large} ELSE pg_catalog.split_part(pg_catalog.set_config({List}, {longerList}, true), ' ', 1)::oid END)
            """;
    }

    /// <summary>Gives the copies that were made of some objects: the last thousand or more.</summary>
    public static async ValueTask<uint[]> ListAsync(PgWire wire, uint[] originals, IoMode io)
    {
        string list = await wire.ScalarAsync<string>(PgIo.Command($"SELECT coalesce(pg_catalog.current_setting({List}, true), '')"), io).ConfigureAwait(false);
        IEnumerable<string[]> wholeEntries = list.Split(';').SkipLast(1).Select(entry => entry.Split(' '));
        return [.. wholeEntries.Where(entry => originals.Contains(Parse(entry[1]))).Select(entry => Parse(entry[0]))];
    }

    private static uint Parse(string oid) => uint.Parse(oid, CultureInfo.InvariantCulture);
}
