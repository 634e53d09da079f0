using System.Data;

namespace LobDriver.Ogre;

internal sealed class OracleSourceDialect : SourceDialect
{
    public override IsolationLevel SnapshotLevel => IsolationLevel.Serializable;
}
