using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace LobDriver.AdoTests;

public sealed class EntityFrameworkTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(DapperTests.Modes), MemberType = typeof(DapperTests))]
    public async Task CreatesQueriesAndSaves(Engine engine, LobFetchMode mode)
    {
        using var database = new TestDatabase(engine);
        using LobConnection db = database.Bare().WithLobs(new LobOptions { CommandFetchMode = mode });
        using var context = new Library(db, engine);
        Assert.True(await context.Database.EnsureCreatedAsync(Token));

        var added = new DateTime(2024, 2, 29, 13, 14, 15, DateTimeKind.Utc);
        var author = new Author { Name = "Ann", Books = [new() { Title = "a", Scan = new byte[100_000], Price = 1.5m, Added = added, Tags = [1, 2] }, new() { Title = "b", Added = added }] };
        context.Add(author);
        Assert.Equal(3, await context.SaveChangesAsync(Token));
        Assert.NotEqual(0, author.Id);

        context.ChangeTracker.Clear();
        string title = "a";
        Book book = context.Books.Include(each => each.Author).Single(each => each.Title == title);
        Assert.Equal(("Ann", 100_000, 1.5m, added.Ticks, author.Books[0].Code), (book.Author!.Name, book.Scan!.Length, book.Price, book.Added.Ticks, book.Code));
        Assert.Equal([1, 2], book.Tags);
        Assert.Equal(2, (await context.Authors.Include(each => each.Books).AsSplitQuery().SingleAsync(Token)).Books.Count);

        book.Title = "c";
        Assert.Equal(1, context.SaveChanges());
        Assert.Equal(1, await context.Books.Where(each => each.Title == "c").ExecuteDeleteAsync(Token));
        book.Title = "d";
        Assert.Throws<DbUpdateConcurrencyException>(() => context.SaveChanges());
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public async Task SharesItsTransactionWithLocators(Engine engine)
    {
        using var database = new TestDatabase(engine);
        using LobConnection db = database.Open();
        using var context = new Library(db, engine);
        context.Database.EnsureCreated();

        foreach (bool commits in (bool[])[false, true])
        {
            context.ChangeTracker.Clear();
            await using IDbContextTransaction transaction = await context.Database.BeginTransactionAsync(Token);
            var author = new Author { Name = "Ann", Books = [new() { Title = "a", Scan = [1], Added = DateTime.UnixEpoch }] };
            context.Add(author);
            context.SaveChanges();

            // A failed save goes back to EF's own savepoint.
            context.ChangeTracker.Clear();
            context.Add(new Author { Id = author.Id, Name = "twin" });
            Assert.IsAssignableFrom<DbException>(Assert.Throws<DbUpdateException>(() => context.SaveChanges()).InnerException);

            using Statement statement = db.CreateStatement();
            ResultSet rows = statement.ExecuteQuery("""select "Scan" from "Books" """);
            Assert.True(rows.Next());
            rows.GetBlob(1)!.Append([2]);
            await (commits ? transaction.CommitAsync(Token) : transaction.RollbackAsync(Token));
            Assert.Equal(commits ? [[1, 2]] : [], context.Books.Select(book => book.Scan));
        }
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void QueriesInsideAQuery(Engine engine)
    {
        using var database = new TestDatabase(engine);
        using LobConnection db = database.Open();
        using var context = new Library(db, engine);
        context.Database.EnsureCreated();
        context.AddRange(Enumerable.Range(1, 3).Select(i => new Book { Title = $"b{i}", Price = i, Tags = [i], Added = DateTime.UnixEpoch, Author = new Author { Name = $"a{i}" } }));
        context.SaveChanges();

        List<string> seen = [];
        foreach (Book book in context.Books.AsNoTracking().OrderBy(book => book.Title))
            seen.Add($"{book.Title} {book.Price:0} {book.Tags[0]} {context.Authors.Single(author => author.Books.Any(own => own.Id == book.Id)).Name}");
        Assert.Equal(["b1 1 1 a1", "b2 2 2 a2", "b3 3 3 a3"], seen);
    }

    [Fact]
    public void SqliteFunctionsNeedTheProvidersConnectionShownOnce()
    {
        using var database = new TestDatabase(Engine.Sqlite);
        using LobConnection db = database.Open();
        using (var once = new DbContext(new DbContextOptionsBuilder().UseSqlite(db.Unwrap<SqliteConnection>()).Options))
            once.Database.GetDbConnection();

        using var context = new Library(db, Engine.Sqlite);
        context.Database.EnsureCreated();
        context.Add(new Book { Price = 0.1m, Author = new Author() });
        context.SaveChanges();
        Assert.Equal(0.3m, context.Books.Sum(book => book.Price * 3));
    }

    private sealed class Library(DbConnection connection, Engine engine) : DbContext
    {
        public DbSet<Author> Authors => Set<Author>();

        public DbSet<Book> Books => Set<Book>();

        protected override void OnConfiguring(DbContextOptionsBuilder options) => _ = engine == Engine.Sqlite ? options.UseSqlite(connection) : options.UseNpgsql(connection);
    }

    private sealed class Author
    {
        public int Id { get; set; }

        public string Name { get; set; } = "";

        public List<Book> Books { get; set; } = [];
    }

    private sealed class Book
    {
        public int Id { get; set; }

        public string Title { get; set; } = "";

        public Guid Code { get; set; } = Guid.NewGuid();

        public decimal Price { get; set; }

        public DateTime Added { get; set; }

        public List<int> Tags { get; set; } = [];

        public byte[]? Scan { get; set; }

        public Author? Author { get; set; }
    }
}
