using System.Collections;
using System.Text;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>The BLOB, CLOB or NCLOB that a row holds now. Text is seen as UTF-16, whose units are Oracle's own.</summary>
internal sealed class NativeStorage(OraWire wire, OraBatch batch, OraTable table, OraColumn column, SqlValue[] identity) : LobStorage
{
    // With the largest block size. The server refuses what passes its own limit.
    private const long Limit = 128L << 40;

    public OraColumn Column => column;

    public CellSql Sql => new(table, column);

    public override string Description => $"{table.QualifiedName.Name}.{column.Name}";

    public override string TableName => table.QualifiedName.Name;

    public override long MaxLength => Limit;

    public override bool IsAlwaysText => IsText;

    public bool IsText => column.Kind == LobColumnKind.LargeText;

    public override Encoding TextEncoding => IsText ? Encoding.Unicode : Encoding.UTF8;

    public override string? ReadOnlyReason => column.IsReadOnly ? $"{Description} is a virtual column, so it cannot be written." : null;

    public override StorageBatch Batch => batch;

    /// <summary>The type of the short values that a block reads from it and writes to it.</summary>
    public OracleDbType ShortType => column.Type switch { OracleDbType.Blob => OracleDbType.Raw, OracleDbType.Clob => OracleDbType.Varchar2, _ => OracleDbType.NVarchar2 };

    /// <summary>The most units of such a value. A character may take four bytes.</summary>
    public int MaxShortUnits => IsText ? Bind.MaxInBlock / 4 : Bind.MaxInBlock;

    /// <summary>What written text must fit, if anything.</summary>
    public CharacterSet? CharacterSet => column.Type == OracleDbType.Clob ? wire.CharacterSet : null;

    public IEnumerable<Bind> Row => identity.Select(part => Bind.Of(part) ?? new Bind(OracleDbType.Varchar2, part.Reference));

    private (SqlName Table, string Column) Place => (table.QualifiedName, column.Name);

    private IStructuralEquatable Key => Array.ConvertAll(identity, part => part.ToObject());

    public override bool Equals(object? obj) => obj is NativeStorage other && other.Place == Place && Key.Equals(other.Key, StructuralComparisons.StructuralEqualityComparer);

    public override int GetHashCode() => HashCode.Combine(Place, Key.GetHashCode(StructuralComparisons.StructuralEqualityComparer));

    /// <summary>Turns a length that a statement gave into bytes.</summary>
    public long ToBytes(long units) => units switch
    {
        CellSql.IsNull => throw StorageErrors.ValueIsNull(Description),
        CellSql.IsGone => throw (table.IsKeyed ? StorageErrors.RowGone(Description) : StorageErrors.KeylessRowGone(Description)),
        _ => units * column.UnitSize,
    };

    public override async ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        using OracleCommand command = wire.Command(Sql.Locator, Row.Select((part, i) => part.ToParameter(Binding.NameOf(i))));
        command.InitialLOBFetchSize = 0;
        using OracleDataReader reader = await wire.OpenAsync(command, default, io).ConfigureAwait(false);
        bool hasRow = await OraWire.StoppableAsync<bool>(command, () => io.IsAsync ? new(reader.ReadAsync(io.CancellationToken)) : new(reader.Read()), io).ConfigureAwait(false);
        long length = ToBytes(hasRow ? UnitsIn(reader) : CellSql.IsGone);
        if (length == 0)
            return new LocatorView(wire, Stream.Null, length);
        return new LocatorView(wire, IsText ? reader.GetOracleClob(0) : reader.GetOracleBlob(0), length);

        static long UnitsIn(OracleDataReader row) => row.IsDBNull(1) ? CellSql.IsNull : row.GetOracleDecimal(1).ToInt64();
    }

    public override async ValueTask<long> GetLengthAsync(IoMode io) => (await batch.ReadOneAsync(this, 0, default, locks: false, io).ConfigureAwait(false)).Length!.Value;

    public override async ValueTask<long> LockAsync(IoMode io) => (await batch.ReadOneAsync(this, 0, default, locks: true, io).ConfigureAwait(false)).Length!.Value;

    public override async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) => (await batch.ReadOneAsync(this, offset, buffer, locks: false, io).ConfigureAwait(false)).Count;

    /// <summary>Reads through a locator, which takes a range of any length and place.</summary>
    public ValueTask<int> ReadThroughViewAsync(long offset, Memory<byte> buffer, IoMode io) => base.ReadAsync(offset, buffer, io);

    public override bool WritesInPlace(LobSplice splice) => true;

    public override ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io) => batch.SpliceAsync([new StorageWrite(this, splice, data)], io);

    /// <summary>A selected locator reads the value as it was then, for as long as the server keeps that version.</summary>
    private sealed class LocatorView(OraWire wire, Stream locator, long length) : LobView
    {
        public override long Length => length;

        public override object Version { get; } = new();

        public override int ReadAhead => NativeLob.PieceSize;

        public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
        {
            try
            {
                return locator is OracleClob text
                    ? await NativeLob.TryReadTextAsync(wire, text, length, offset, buffer, io).ConfigureAwait(false)
                    : await NativeLob.TryReadBytesAsync(wire, locator, offset, buffer, io).ConfigureAwait(false);
            }
            catch (OracleException lost) when (OraErrors.IsVersionLost(lost.Number))
            {
                return false;
            }
        }

        public override ValueTask CloseAsync(IoMode io) => NativeLob.FreeAsync(locator, io);
    }
}
