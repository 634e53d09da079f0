using System.Collections;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Editing;

/// <summary>Tells whether someone else has changed a row. Writes by this connection's locators do not count.</summary>
internal sealed class RowComparer : IDisposable
{
    // Forgetting a write can only cause a false conflict, which refreshing the row clears.
    private const int MaxWritten = 4096;

    private readonly ConnectionSession _session;
    private readonly BaseRow _base;
    private readonly ColumnMap _columns;
    private readonly HashSet<LobStorage> _written = [];

    public RowComparer(ConnectionSession session, BaseRow baseRow, ColumnMap columns)
    {
        _session = session;
        _base = baseRow;
        _columns = columns;
        session.Written += OnWritten;
    }

    public SqlValue[] WitnessesOf(SqlValue[] row) => Array.ConvertAll(_base.Witnesses, witness => row[_columns.Ordinal(witness.Slot)]);

    /// <summary>Whether the witnesses have the values that they had in the row.</summary>
    public bool IsIdentical(FetchedRow row, SqlValue[] witnesses) => Differing(row, witnesses).Count == 0;

    public bool IsUnchangedByOthers(FetchedRow row, SqlValue[] identity, SqlValue[] witnesses)
    {
        List<Witness> differing = Differing(row, witnesses);
        if (differing.Count == 0)
            return true;
        ColumnInfo[] own = [.. StoragesOf(row, identity).Where(entry => _written.Contains(entry.Storage)).Select(entry => entry.Column)];
        return own.Length > 0 && differing.TrueForAll(witness => witness.Column is null || own.Contains(witness.Column));
    }

    /// <summary>Notes that a row has been read again, with the effects of all writes so far.</summary>
    public void OnRead(FetchedRow row, SqlValue[] identity)
    {
        if (_written.Count > 0)
            _written.ExceptWith(StoragesOf(row, identity).Select(entry => entry.Storage));
    }

    public void Dispose() => _session.Written -= OnWritten;

    private static bool AreEqual(object? left, object? right) => (left, right) switch
    {
        (byte[] ours, byte[] theirs) => ours.AsSpan().SequenceEqual(theirs),
        (string, _) => left.Equals(right),
        (IEnumerable ours, IEnumerable theirs) => ours.Cast<object?>().ToList() is var a && theirs.Cast<object?>().ToList() is var b && a.Count == b.Count && a.Zip(b, AreEqual).All(same => same),
        (UnreadableValue, UnreadableValue) => true,
        _ => Equals(left, right),
    };

    private List<Witness> Differing(FetchedRow row, SqlValue[] witnesses) =>
        [.. _base.Witnesses.Where((witness, i) => !AreEqual(row.Values[_columns.Ordinal(witness.Slot)].ToObject(), witnesses[i].ToObject()))];

    private IEnumerable<(ColumnInfo Column, LobStorage Storage)> StoragesOf(FetchedRow row, SqlValue[] identity)
    {
        foreach (ColumnInfo column in _base.Source.Table.Columns.Where(column => column.Kind != LobColumnKind.None))
        {
            if (_session.Locate(_base.Source.Table, column, identity, row.Stamp, asText: false) is { } storage)
                yield return (column, storage);
        }
    }

    private void OnWritten(LobStorage storage)
    {
        if (_written.Count == MaxWritten)
            _written.Clear();
        _written.Add(storage);
    }
}
