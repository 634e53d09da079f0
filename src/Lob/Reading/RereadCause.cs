namespace LobDriver.Lobs;

/// <summary>Why a storage goes over bytes again that the caller did not ask for.</summary>
internal enum RereadCause
{
    /// <summary>A view was lost, and its successor is checked against all that was read.</summary>
    LostView,

    /// <summary>Each read starts from the beginning, as in a compressed value.</summary>
    EachRead,

    /// <summary>The first read of each view walks to its offset, as along a chain of pages.</summary>
    EachView,
}
