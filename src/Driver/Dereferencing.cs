using LobDriver.Providers;

namespace LobDriver;

internal static class Dereferencing
{
    /// <summary>Gives a result set that is on the row, and closes its statement with it; null if there is no such row.</summary>
    public static async ValueTask<ResultSet?> OpenAsync(LobConnection connection, Ref reference, ResultSetConcurrency concurrency, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(reference);
        PreparedStatement statement = connection.PrepareStatement(QueryOf(reference, connection.Provider.Syntax), concurrency: concurrency);
        try
        {
            statement.SetRef(1, reference);
            ResultSet rows = await statement.QueryAsync(io).ConfigureAwait(false);
            if (await rows.Result.NextAsync(io).ConfigureAwait(false))
            {
                // This also frees the connection.
                if (await rows.Result.HasNextAsync(io).ConfigureAwait(false))
                    throw new LobDriverException(LobErrorCode.Conflict, $"Several rows of {reference.Table} have the Ref's values, so its columns are no longer a key.", isTransient: false);
                rows.OwnsStatement = true;
                return rows;
            }
        }
        catch
        {
            await io.DisposeAsync(statement).ConfigureAwait(false);
            throw;
        }

        await io.DisposeAsync(statement).ConfigureAwait(false);
        return null;
    }

    /// <summary>Selects the row, with a placeholder for each part of the key.</summary>
    private static string QueryOf(Ref reference, SqlSyntax syntax)
    {
        IEnumerable<string> conditions = reference.Key.Select(part => part.Column is { } column ? $"t.{syntax.QuoteName(column)} = ?" : "REF(t) = ?");
        return $"SELECT t.* FROM {syntax.QuoteName(reference.Name)} t WHERE {string.Join(" AND ", conditions)}";
    }
}
