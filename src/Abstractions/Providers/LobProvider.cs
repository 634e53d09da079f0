using System.Data.Common;

namespace LobDriver.Providers;

/// <summary>Adapts one ADO.NET provider. It has no state, and is safe for any number of threads.</summary>
public abstract class LobProvider
{
    /// <summary>How the database's SQL is spelled.</summary>
    public abstract SqlSyntax Syntax { get; }

    /// <summary>What the provider can do.</summary>
    public abstract LobCapabilities Capabilities { get; }

    /// <summary>The database's name in telemetry, as OpenTelemetry spells it.</summary>
    public virtual string SystemName => "other_sql";

    /// <summary>The habits of the ADO.NET provider.</summary>
    public virtual AdoTraits Traits { get; } = new();

    /// <summary>How the database spells the JDBC escapes.</summary>
    public virtual SqlEscapes Escapes => SqlEscapes.Standard;

    /// <summary>The queries that describe the database, or null if it cannot be described.</summary>
    public virtual CatalogQueries? Catalog => null;

    /// <summary>Interprets a type name that this provider gave.</summary>
    public virtual SqlType DescribeType(string typeName) => SqlType.Unknown with { Name = typeName };

    /// <summary>Whether a parameter's stream or reader is left to the ADO.NET provider, which gives it a meaning of its own.</summary>
    public virtual bool TakesAsItIs(DbParameter parameter) => false;

    /// <summary>Makes one of the ADO.NET provider's commands match parameters by name or by position, if it has such a setting.</summary>
    public virtual void BindByName(DbCommand command, bool byName)
    {
    }

    /// <summary>
    /// Gives a text that is the same for open connections to one database as one role, and for no others. Such connections share
    /// their parsed SQL and their <see cref="ProviderContext.Tables"/>. With null, those end when the connection closes.
    /// </summary>
    public virtual string? IdentifyLogin(DbConnection connection) => null;

    /// <summary>Starts serving a connection that is open. The session is disposed when the connection closes.</summary>
    public abstract ProviderSession CreateSession(DbConnection connection, ProviderContext context);

    /// <summary>Gives the neutral form of one of the ADO.NET provider's exceptions, or null to let it through.</summary>
    public abstract Exception? Translate(Exception exception);
}
