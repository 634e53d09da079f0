using System.Data.Common;
using LobDriver.Ado;

namespace LobDriver;

/// <summary>Adds LobDriver to the objects of any ADO.NET provider, and gets the provider's own back.</summary>
public static class AdoExtensions
{
    /// <summary>
    /// Wraps a connection, open or closed. Use and dispose the result in its place. It gets the provider package
    /// for its database if the program has that, and else the <see cref="GenericProvider"/>.
    /// </summary>
    public static LobConnection WithLobs(this DbConnection connection, LobOptions? options = null) =>
        connection is LobConnection wrapped && options is null ? wrapped : KnownProviders.Wrap(connection, null, options);

    /// <summary>Wraps a data source. Use and dispose the result in its place.</summary>
    public static LobDataSource WithLobs(this DbDataSource dataSource, LobOptions? options = null) =>
        dataSource is LobDataSource wrapped && options is null ? wrapped : new(dataSource, null, options);

    /// <summary>Gives a factory whose connections, commands, batches and data sources are wrapped.</summary>
    public static DbProviderFactory WithLobs(this DbProviderFactory factory, LobOptions? options = null) =>
        factory is LobProviderFactory && options is null ? factory : new LobProviderFactory(factory ?? throw new ArgumentNullException(nameof(factory)), null, options);

    /// <inheritdoc cref="LobConnection.Unwrap{T}"/>
    public static T Unwrap<T>(this DbConnection connection)
        where T : class => connection is LobConnection wrapper ? wrapper.Unwrap<T>() : AdoCalls.Unwrap<T>(connection, connection);

    /// <summary>Gives the provider's own command, which may be this very one.</summary>
    /// <exception cref="InvalidCastException">It is not a <typeparamref name="T"/>.</exception>
    public static T Unwrap<T>(this DbCommand command)
        where T : class => command is LobCommand wrapper ? wrapper.UnwrapAs<T>() : AdoCalls.Unwrap<T>(command, command);

    /// <summary>Gives the provider's own reader, which may be this very one. It serves until the connection runs anything else.</summary>
    /// <exception cref="InvalidCastException">It is not a <typeparamref name="T"/>.</exception>
    /// <exception cref="InvalidOperationException">The driver has the rows.</exception>
    public static T Unwrap<T>(this DbDataReader reader)
        where T : class => reader is LobDataReader wrapper ? wrapper.Unwrap<T>() : AdoCalls.Unwrap<T>(reader, reader);

    /// <summary>Gives the provider's own transaction, to pass to its commands. End it through the wrapper.</summary>
    /// <exception cref="InvalidCastException">It is not a <typeparamref name="T"/>.</exception>
    public static T Unwrap<T>(this DbTransaction transaction)
        where T : class => AdoCalls.Unwrap<T>((transaction as LobTransaction)?.Inner ?? transaction, transaction);

    /// <summary>Gives the provider's own batch, which may be this very one.</summary>
    /// <exception cref="InvalidCastException">It is not a <typeparamref name="T"/>.</exception>
    public static T Unwrap<T>(this DbBatch batch)
        where T : class => AdoCalls.Unwrap<T>((batch as LobBatch)?.Inner ?? batch, batch);
}
