using System.Data.Common;
using LobDriver.Generic;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// Adapts any ADO.NET provider from its own schema information. It has statements, scrolling, snapshot LOBs and,
/// for a table whose key it can find, updatable result sets. It has no locators, so values pass through memory whole.
/// </summary>
public sealed class GenericProvider : LobProvider
{
    /// <summary>
    /// What starts the name of a placeholder, such as <c>@</c> or <c>:</c>, or <c>?</c> where placeholders go by position.
    /// With null, the connection's schema information decides, and <c>?</c> is used if that does not say.
    /// </summary>
    public string? PlaceholderPrefix { get; init; }

    /// <summary>How the database's SQL is spelled. The default is standard SQL, with names in any letter case.</summary>
    public SqlSyntax SqlSyntax { get; init; } = new() { NameCase = NameCase.Insensitive, HasReturning = false };

    /// <inheritdoc/>
    public override SqlSyntax Syntax => SqlSyntax;

    /// <inheritdoc/>
    public override LobCapabilities Capabilities => LobCapabilities.UpdatableCursors | (Syntax.HasReturning ? LobCapabilities.GeneratedKeys : 0);

    /// <inheritdoc/>
    public override CatalogQueries Catalog => InformationSchema.Queries;

    /// <inheritdoc/>
    public override SqlType DescribeType(string typeName) => GenericTypes.Describe(typeName);

    /// <inheritdoc/>
    public override ProviderSession CreateSession(DbConnection connection, ProviderContext context) => new GenericSession(connection, this, context);

    /// <inheritdoc/>
    public override Exception? Translate(Exception exception) => exception is DbException error ? GenericErrors.Translate(error) : null;
}
