namespace LobDriver.Conformance.Runners;

// One line for each class of the suite.
public sealed class SqliteAdoNetTests : AdoNetTests<SqliteFixture>;
public sealed class SqliteBadSourceTests : BadSourceTests<SqliteFixture>;
public sealed class SqliteBindingSqlTests : BindingSqlTests<SqliteFixture>;
public sealed class SqliteBindingTests : BindingTests<SqliteFixture>;
public sealed class SqliteBlobReadTests : BlobReadTests<SqliteFixture>;
public sealed class SqliteBlobSearchTests : BlobSearchTests<SqliteFixture>;
public sealed class SqliteBlobSequenceTests : BlobSequenceTests<SqliteFixture>;
public sealed class SqliteBlobWriteTests : BlobWriteTests<SqliteFixture>;
public sealed class SqliteCancellationTests : CancellationTests<SqliteFixture>;
public sealed class SqliteConcurrencyTests : ConcurrencyTests<SqliteFixture>;
public sealed class SqliteErrorTests : ErrorTests<SqliteFixture>;
public sealed class SqliteFetchTests : FetchTests<SqliteFixture>;
public sealed class SqliteGetterTests : GetterTests<SqliteFixture>;
public sealed class SqliteKeylessRowTests : KeylessRowTests<SqliteFixture>;
public sealed class SqliteLifetimeTests : LifetimeTests<SqliteFixture>;
public sealed class SqliteMisuseTests : MisuseTests<SqliteFixture>;
public sealed class SqliteOrphanTests : OrphanTests<SqliteFixture>;
public sealed class SqliteParameterTests : ParameterTests<SqliteFixture>;
public sealed class SqliteQueryShapeTests : QueryShapeTests<SqliteFixture>;
public sealed class SqliteReadStreamTests : ReadStreamTests<SqliteFixture>;
public sealed class SqliteRowIdentityTests : RowIdentityTests<SqliteFixture>;
public sealed class SqliteSchemaChangeTests : SchemaChangeTests<SqliteFixture>;
public sealed class SqliteSpillTests : SpillTests<SqliteFixture>;
public sealed class SqliteStatementTests : StatementTests<SqliteFixture>;
public sealed class SqliteTransactionTests : TransactionTests<SqliteFixture>;
public sealed class SqliteWriteStreamTests : WriteStreamTests<SqliteFixture>;
