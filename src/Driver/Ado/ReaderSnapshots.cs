using System.Data.Common;
using LobDriver.Cursors;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Ado;

/// <summary>Makes a Blob, Clob or Bfile of a column of the provider's own reader.</summary>
internal static class ReaderSnapshots
{
    private static readonly string Reason = Snapshots.Reason(LobDataReader.SnapshotReason, "set FetchMode on the command, or LobOptions.CommandFetchMode");

    public static async ValueTask<object> TakeAsync(DbDataReader reader, int ordinal, Type wanted, bool isSequential, ConnectionSession session, IoMode io)
    {
        io.ThrowIfCancelled();
        string name = $"'{reader.GetName(ordinal)}'";
        if (io.IsAsync ? await reader.IsDBNullAsync(ordinal, io.CancellationToken).ConfigureAwait(false) : reader.IsDBNull(ordinal))
            throw new InvalidCastException($"Column {name} is NULL. Check IsDBNull first.");

        // Sequential access promises that a value is never in memory whole.
        if (isSequential && wanted == typeof(Blob) && reader.GetFieldType(ordinal) == typeof(byte[]))
        {
            using Stream bytes = reader.GetStream(ordinal);
            return Blob.Over(session, await Snapshots.TakeAsync(session, new StreamSource(bytes, null, session.Gate), Reason, io).ConfigureAwait(false));
        }

        if (isSequential && wanted == typeof(Clob) && reader.GetFieldType(ordinal) == typeof(string))
        {
            using TextReader text = reader.GetTextReader(ordinal);
            return Clob.Over(session, await Snapshots.TakeAsync(session, new TextReaderSource(text, null, session.Gate), Reason, io).ConfigureAwait(false));
        }

        SqlValue value = DataReaderRows.Read(reader, ordinal);
        if (wanted == typeof(Bfile))
            return Snapshots.BfileOf(session, value, name);
        var column = new ResultColumn(name, reader.GetDataTypeName(ordinal));
        bool fits = value.Kind == (wanted == typeof(Blob) ? SqlValueKind.Bytes : SqlValueKind.Text);
        LobStorage storage = await Snapshots.TakeAsync(session, column, value, fits, (name, wanted.Name), Reason, io).ConfigureAwait(false);
        return wanted == typeof(Blob) ? Blob.Over(session, storage) : Clob.Over(session, storage);
    }
}
