namespace LobDriver.Conformance;

/// <summary>The storages that a behaviour runs on.</summary>
internal enum Target
{
    /// <summary>Every kind of binary column.</summary>
    Columns,

    /// <summary>Every kind of binary column, and temporary Blobs.</summary>
    AnyLob,

    Temporary,

    /// <summary>The storage does not matter: once for the provider.</summary>
    Provider,

    /// <summary>Every kind of text column.</summary>
    TextColumns,

    /// <summary>Every kind of binary and of text column.</summary>
    AllColumns,

    /// <summary>Binary columns, and temporary and file Blobs.</summary>
    Blobs,

    /// <summary>Text columns, and temporary and file Clobs.</summary>
    Clobs,

    BlobsAndClobs,

    /// <summary>File Blobs, and file Clobs in each encoding.</summary>
    Files,

    /// <summary>Neither the storage nor the provider matters: once, with the runner of file LOBs.</summary>
    Once,
}
