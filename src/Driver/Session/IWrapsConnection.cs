using System.Data.Common;

namespace LobDriver.Session;

/// <summary>Lets the driver recognise a <see cref="LobConnection"/> that comes back to it as any <see cref="DbConnection"/>.</summary>
internal interface IWrapsConnection
{
    WrappedConnection Wrapped { get; }
}
