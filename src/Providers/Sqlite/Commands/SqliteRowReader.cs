using System.Text;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>The rows of a statement that has taken its first step.</summary>
internal sealed class SqliteRowReader : RowReader
{
    private readonly SessionState _session;
    private readonly SqliteStatement _statement;
    private readonly WriteScope? _scope;
    private readonly bool _isUtf8;
    private readonly int _changesBefore;
    private CancellationToken _stop;
    private bool _hasRow;
    private bool _started;

    public SqliteRowReader(SessionState session, SqliteStatement statement, bool hasRow, RowIdStamp? stamp, WriteScope? scope, int changesBefore)
    {
        _session = session;
        _statement = statement;
        _hasRow = hasRow;
        _scope = scope;
        _changesBefore = changesBefore;
        _isUtf8 = session.Catalog.TextEncoding is UTF8Encoding;
        Stamp = stamp;
        Columns = statement.Columns;
        session.Views.OnReaderOpened();
    }

    public override IReadOnlyList<ResultColumn> Columns { get; }

    public override object? Stamp { get; }

    public override bool MustDrain => _scope is not null;

    public override void StopOn(CancellationToken token) => _stop = token;

    public override ValueTask<bool> ReadAsync(IoMode io)
    {
        if (_started && _hasRow)
            _hasRow = _statement.Step(io.CancellationToken.CanBeCanceled ? io : io.With(_stop));
        _started = true;
        return new(_hasRow);
    }

    public override SqlValue GetValue(int ordinal) => _statement.GetValue(ordinal, _isUtf8);

    public override long? PeekInt64(int ordinal) => GetValue(ordinal).Whole;

    public override double? PeekDouble(int ordinal) => GetValue(ordinal) is var value && value.Is<double>() ? value.As<double>() : null;

    public override string? PeekString(int ordinal) => GetValue(ordinal).Reference as string;

    public override async ValueTask CloseAsync(IoMode io)
    {
        _statement.Reset();
        _session.Views.OnReaderClosed();
        RowsChanged = _statement.IsReadOnly || _session.Database.Handle.IsClosed ? 0 : _session.Database.ChangesSince(_changesBefore);
        if (_scope is null)
            return;
        bool committed = false;
        try
        {
            if (!_hasRow)
                await _scope.CommitAsync(io).ConfigureAwait(false);
            committed = !_hasRow;
        }
        finally
        {
            if (!committed)
                await _scope.RollbackAsync(io).ConfigureAwait(false);
        }
    }
}
