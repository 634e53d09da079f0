using Microsoft.Data.Sqlite;

namespace LobDriver.Objects;

/// <summary>Finds a store's tables, checks their version, and creates them where it may.</summary>
internal static class StoreOpener
{
    private const int NotADatabase = 26;
    private const string CacheKibibytes = "32768";

    public static async ValueTask<StoreCore> OpenFileAsync(string path, ObjectStoreOptions options, IoMode io)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string full = Path.GetFullPath(path);
        if (Directory.Exists(full))
            throw StoreErrors.NotAStore($"'{path}'", "it is a folder");
        if (options.ReadOnly && !File.Exists(full))
            throw new LobDriverException(LobErrorCode.FileNotFound, $"There is no file '{path}'. Check its name.");
        if (!options.ReadOnly && !Directory.Exists(Path.GetDirectoryName(full)))
            throw new LobDriverException(LobErrorCode.FileNotFound, $"There is no folder for '{path}'. Check its name.");

        var settings = new SqliteConnectionStringBuilder { DataSource = full, Pooling = false, Mode = options.ReadOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate };
        LobConnection db = new SqliteConnection(settings.ConnectionString).WithLobs();
        try
        {
            await io.RunAsync(db.Open, db.OpenAsync).ConfigureAwait(false);

            // SQLite takes a file of one byte for an empty database, and would overwrite it.
            if (new FileInfo(full).Length == 1)
                throw StoreErrors.NotAStore($"'{path}'", "it is no SQLite database");
            StoreCore core = await OpenAsync(db, options, ownsConnection: true, io).ConfigureAwait(false);
            await db.ChangeAsync($"PRAGMA cache_size = -{CacheKibibytes}", io).ConfigureAwait(false);
            return core;
        }
        catch (Exception exception)
        {
            await io.DisposeAsync(db).ConfigureAwait(false);
            if ((exception as SqliteException ?? exception.InnerException as SqliteException) is { SqliteErrorCode: NotADatabase } foreign)
                throw StoreErrors.NotAStore($"'{path}'", "it is no SQLite database", foreign);
            if (exception is SqliteException unopened)
                throw new LobDriverException(LobErrorCode.FileFailed, $"'{path}' cannot be opened. Check its permissions.", unopened);
            throw;
        }
    }

    public static async ValueTask<StoreCore> OpenAsync(LobConnection db, ObjectStoreOptions options, bool ownsConnection, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(db);
        StoreNames.Check(options.Namespace, nameof(options), mayBeEmpty: true);
        var core = new StoreCore(db, options, ownsConnection);
        if (await ExistsAsync(db, io).ConfigureAwait(false))
            return core;
        if (options.ReadOnly)
            throw StoreErrors.NotAStore(NameOf(core, ownsConnection), "it lacks a store's tables");
        await db.InScopeAsync(() => CreateAsync(core, ownsConnection, io), io).ConfigureAwait(false);

        // This lets a backup or a check run beside a writer.
        if (ownsConnection)
            await db.ChangeAsync("PRAGMA journal_mode = WAL", io).ConfigureAwait(false);
        return core;
    }

    private static string NameOf(StoreCore core, bool isFile) => isFile ? $"'{core.Db.DataSource}'" : "The database";

    private static async ValueTask<bool> ExistsAsync(LobConnection db, IoMode io)
    {
        if (await db.MetaData.TableAsync(StoreTables.Store, null, io).ConfigureAwait(false) is null)
            return false;
        return await db.NumberAsync($"SELECT max(version) FROM {StoreTables.Store}", io).ConfigureAwait(false) switch
        {
            StoreTables.Version => true,
            > StoreTables.Version and var newer => throw new LobDriverException(LobErrorCode.UnsupportedVersion, FormattableString.Invariant(
                $"The object store has format version {newer}, and this LobDriver reads up to {StoreTables.Version}. Upgrade LobDriver.")),
            _ => throw StoreErrors.Damaged("it has no format version"),
        };
    }

    private static async ValueTask<bool> CreateAsync(StoreCore core, bool mustBeEmpty, IoMode io)
    {
        LobConnection db = core.Db;
        await core.Dialect.LockCreationAsync(db, io).ConfigureAwait(false);
        if (await ExistsAsync(db, io).ConfigureAwait(false))
            return false;
        if (mustBeEmpty && await db.NumberAsync("SELECT count(*) FROM sqlite_schema", io).ConfigureAwait(false) > 0)
            throw StoreErrors.NotAStore(NameOf(core, isFile: true), "it is a database with other tables. To add a store to it, open that on a connection");
        await db.ChangeAsync(core.Dialect.Definition, io).ConfigureAwait(false);
        await io.RunAsync(() => db.ChunkedLobs.AddBlobColumn(StoreTables.Lobs, "bytes"), token => db.ChunkedLobs.AddBlobColumnAsync(StoreTables.Lobs, "bytes", null, token)).ConfigureAwait(false);
        await io.RunAsync(() => db.ChunkedLobs.AddClobColumn(StoreTables.Lobs, "chars"), token => db.ChunkedLobs.AddClobColumnAsync(StoreTables.Lobs, "chars", null, token)).ConfigureAwait(false);
        return true;
    }
}
