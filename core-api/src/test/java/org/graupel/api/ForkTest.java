package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Jimfs;
import java.lang.ref.WeakReference;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.graupel.api.Evaluation.ForkOptions;
import org.graupel.lang.value.NixAttrs;
import org.graupel.store.GarbageStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class ForkTest {
  private static final String PRELUDE =
      """
      with builtins;
      let
        fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2);
        make = name: inputs: derivation {
          inherit name inputs;
          system = "any";
          builder = "java:write";
          note = toFile "note" name;
        };
      in
      """;

  @TempDir Path folder;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private final Configuration.Builder configuration =
      Nix.open().javaBuilder("java:write", job -> Files.writeString(job.output("out"), "7"));
  private Store store;

  private Evaluation base() {
    return base(configuration);
  }

  private Evaluation base(Configuration.Builder builder) {
    store = Stores.open("memory://");
    Graupel engine = Graupel.open(store, builder.build());
    open.push(store);
    open.push(engine);
    return engine.evaluation();
  }

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
    threads.close();
  }

  private static Value apply(Evaluation fork, String function, Object argument) {
    return fork.expression(PRELUDE + function).call(argument);
  }

  private <T> Future<T> inFork(Evaluation base, Function<Evaluation, T> work) {
    return threads.submit(
        () -> {
          try (Evaluation fork = base.fork()) {
            return work.apply(fork);
          }
        });
  }

  @Test
  void whatOneForkForcesStaysForcedForAll() {
    AtomicInteger calls = new AtomicInteger();
    Evaluation base = base(configuration.builtin("count", 1, _ -> calls.incrementAndGet()));
    Value shared = base.expression("{ n = builtins.count 0; }");

    for (int i = 0; i < 3; i++) {
      try (Evaluation fork = base.fork()) {
        assertThat(apply(fork, "s: s.n", shared).asLong()).isEqualTo(1);
      }
    }
    assertThat(shared.get("n").asLong()).isEqualTo(1);
  }

  @Test
  void valuesGoDownToForksButNeitherUpNorAcross() {
    Evaluation base = base();
    Evaluation fork = base.fork();
    Value own = fork.expression("{ a = 1 + 1; }");

    assertThat(apply(fork.fork(), "s: s.a", own).asLong()).isEqualTo(2);
    assertThatThrownBy(() -> base.value(own)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> base.fork().value(own)).hasMessageContaining("and in its forks");
  }

  @Test
  void aForkUsesItsParentsImportsAndKeepsItsOwn() throws Exception {
    List<String> traces = new CopyOnWriteArrayList<>();
    Path shared = Files.writeString(folder.resolve("shared.nix"), "builtins.trace \"shared\" 1");
    Path own = Files.writeString(folder.resolve("own.nix"), "builtins.trace \"own\" 2");
    Evaluation base =
        base(configuration.listener(event -> traces.add(((Event.Trace) event).message().toText())));
    apply(base, "import", shared).asLong();

    for (int i = 0; i < 2; i++) {
      try (Evaluation fork = base.fork()) {
        assertThat(
                apply(fork, "files: map import (files ++ files)", List.of(shared, own))
                    .asList(Long.class))
            .containsExactly(1L, 2L, 1L, 2L);
      }
    }
    assertThat(traces).containsExactly("shared", "own", "own");
  }

  @Test
  void forksRunSideBySideAndBesideTheirParent() throws Exception {
    CyclicBarrier all = new CyclicBarrier(3);
    Evaluation base = base(configuration.builtin("meet", 1, _ -> all.await() >= 0));
    base.fork().close();

    List<Future<Boolean>> forks =
        List.of(
            inFork(base, fork -> fork.expression("builtins.meet 1").asBoolean()),
            inFork(base, fork -> fork.expression("builtins.meet 2").asBoolean()));

    assertThat(base.expression("builtins.meet 3").asBoolean()).isTrue();
    for (Future<Boolean> fork : forks) {
      assertThat(fork.get()).isTrue();
    }
  }

  @Test
  void eachForkHasTheLimitsAfreshOrItsOwn() {
    Evaluation base = base(configuration.allocationBudget(8 << 20));
    String work = PRELUDE + "foldl' add 0 (genList (n: n) 20000)";

    for (int i = 0; i < 30; i++) {
      try (Evaluation fork = base.fork()) {
        assertThat(fork.expression(work).asLong()).isEqualTo(199_990_000);
      }
    }
    assertThatThrownBy(
            () ->
                base.fork(ForkOptions.DEFAULT.allocationBudget(100_000)).expression(work).asLong())
        .hasMessageContaining("budget of 100000 bytes");
    assertThatThrownBy(
            () ->
                base.fork(
                        ForkOptions.DEFAULT
                            .allocationBudget(Long.MAX_VALUE)
                            .timeLimit(Duration.ofMillis(50)))
                    .expression(PRELUDE + "fib 99")
                    .asLong())
        .hasMessageContaining("limit of 50 ms");
    assertThatThrownBy(() -> ForkOptions.DEFAULT.timeLimit(Duration.ZERO))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aForksListenerHearsWhatItsCallsDoEvenInSharedValues() {
    List<Event> general = new CopyOnWriteArrayList<>();
    List<Event> own = new CopyOnWriteArrayList<>();
    Evaluation base = base(configuration.listener(general::add));
    Value shared = base.expression(PRELUDE + "trace \"forced\" (import (make \"ifd\" [ ]))");

    assertThat(base.fork(ForkOptions.DEFAULT.listener(own::add)).value(shared).asLong())
        .isEqualTo(7);

    assertThat(own)
        .hasAtLeastOneElementOfType(Event.Trace.class)
        .hasAtLeastOneElementOfType(Event.Build.class);
    assertThat(general).isEmpty();
  }

  @Test
  void whenAForkIsCancelledInAThunkThoseThatWaitTakeItOver() throws Exception {
    CountDownLatch inside = new CountDownLatch(1);
    AtomicInteger attempts = new AtomicInteger();
    Evaluation base =
        base(
            configuration.builtin(
                "slow",
                1,
                _ -> {
                  if (attempts.incrementAndGet() == 1) {
                    inside.countDown();
                    new CountDownLatch(1).await();
                  }
                  return 41;
                }));
    Value shared = base.expression("builtins.slow 0 + 1");
    Evaluation first = base.fork();
    Future<Long> cancelled = threads.submit(() -> first.value(shared).asLong());
    inside.await();
    Future<Long> waiting = inFork(base, fork -> fork.value(shared).asLong());
    assertThatThrownBy(
            () ->
                base.fork(ForkOptions.DEFAULT.timeLimit(Duration.ofMillis(50)))
                    .value(shared)
                    .asLong())
        .hasMessageContaining("limit of 50 ms");

    first.cancel();

    assertThat(waiting.get()).isEqualTo(42);
    assertThatThrownBy(cancelled::get).hasCauseInstanceOf(NixException.Cancelled.class);
  }

  @Test
  void aCycleThroughTwoForksIsInfiniteRecursion() {
    CountDownLatch both = new CountDownLatch(2);
    Evaluation base =
        base(
            configuration.builtin(
                "meet",
                1,
                _ -> {
                  both.countDown();
                  both.await();
                  return 0;
                }));
    Value shared = base.expression("rec { a = builtins.meet 0 + b; b = builtins.meet 0 + a; }");

    for (Future<Long> fork :
        List.of(
            inFork(base, fork -> apply(fork, "s: s.a", shared).asLong()),
            inFork(base, fork -> apply(fork, "s: s.b", shared).asLong()))) {
      assertThatThrownBy(fork::get).hasMessageContaining("infinite recursion");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{ p7 = make \"shared\" [ ]; }",
        "mapAttrs (_: _: make \"shared\" [ ]) (listToAttrs (genList (n: { name = \"p${toString n}\"; value = n; }) 500))",
        "LARGE"
      })
  void aSharedDerivationOutlivesTheForkThatComputedItAndAForksOwnDoesNot(String set)
      throws Exception {
    String large =
        IntStream.range(0, 500)
            .mapToObj("p%d = make \"shared\" [ ];"::formatted)
            .collect(Collectors.joining(" ", "{", "}"));
    Evaluation base = base();
    Value shared = base.expression(PRELUDE + set.replace("LARGE", large));
    shared.kind();
    StorePath own;
    StorePath sharedPath;
    try (Evaluation fork = base.fork()) {
      own =
          apply(fork, "s: make \"own\" [ s.p7 ]", shared)
              .asPackage()
              .orElseThrow()
              .request()
              .derivation();
      sharedPath = apply(fork, "s: s.p7", shared).asPackage().orElseThrow().derivationPath();
    }
    GarbageStore garbage = store.capability(GarbageStore.class).orElseThrow();
    garbage.collect();

    assertThat(store.isValid(own)).isFalse();
    assertThat(store.isValid(sharedPath)).isTrue();
    try (Evaluation fork = base.fork()) {
      assertThat(apply(fork, "s: make \"next\" [ s.p7 ]", shared).build()).hasContent("7");
    }
    base.close();
    garbage.collect();
    assertThat(store.isValid(sharedPath)).isFalse();
  }

  @Test
  void aSharedDerivationThatWasNeverWrittenCanBeBuiltByALaterFork() throws Exception {
    Evaluation base = base();
    Value shared = base.expression(PRELUDE + "make \"shared\" [ (make \"input\" [ ]) ]");
    try (Evaluation fork = base.fork()) {
      apply(fork, "p: p.drvPath", shared).asString();
    }

    try (Evaluation fork = base.fork()) {
      assertThat(fork.value(shared).build()).hasContent("7");
    }
  }

  private static List<WeakReference<Object>> madeInAClosedFork(Evaluation base, Value shared) {
    try (Evaluation fork = base.fork()) {
      NixAttrs set = (NixAttrs) fork.value(shared).call("zz-computed-name", List.of(1)).forced();
      return Stream.of(set.names()[1], set.cells()[1], fork.state())
          .map(WeakReference<Object>::new)
          .toList();
    }
  }

  @Test
  void aForksValuesAndNamesDieWithIt() {
    Evaluation base = base();
    Value shared = base.expression("name: value: { a = 1; } // { ${name} = value; }");
    List<WeakReference<Object>> gone = madeInAClosedFork(base, shared);
    base.fork().expression("1").asLong();

    for (int i = 0; i < 20 && gone.stream().anyMatch(each -> each.get() != null); i++) {
      System.gc();
    }
    assertThat(gone).allMatch(each -> each.get() == null);
    assertThat(shared.call("b", 2).get("b").asLong()).isEqualTo(2);
  }

  @Test
  void whatAForkIsGrantedIsItsOwn() throws Exception {
    Path shared =
        Files.writeString(
            Files.createDirectory(folder.resolve("shared")).resolve("a.nix"),
            "{ late = import ./b.nix; }");
    Files.writeString(shared.resolveSibling("b.nix"), "2");
    Path secret =
        Files.writeString(Files.createDirectory(folder.resolve("own")).resolve("secret.nix"), "3");
    Evaluation base = base(Configuration.safe().toBuilder());
    Value set = base.file(shared);
    Evaluation owner = base.fork();

    assertThat(apply(owner, "s: s.late", set).asLong()).isEqualTo(2);
    owner.file(secret);
    assertThat(apply(owner, "import", secret).asLong()).isEqualTo(3);
    assertThat(apply(base.fork(), "readFile", shared.resolveSibling("b.nix")).asString())
        .isEqualTo("2");
    for (Evaluation other : List.of(base, base.fork())) {
      assertThatThrownBy(() -> apply(other, "import", secret))
          .hasMessageContaining("has not granted it");
    }
  }

  @Test
  void aCachedResultDependsOnWhatForksRead() throws Exception {
    Path file = Files.writeString(folder.resolve("data"), "one");
    configuration.environment(Map.of("XDG_CACHE_HOME", folder.resolve("cache").toString()));
    AtomicInteger runs = new AtomicInteger();
    Callable<String> read =
        () -> {
          Evaluation base = base();
          return base.remember(
                  List.of("key"),
                  () -> {
                    runs.incrementAndGet();
                    return List.of(apply(base.fork(), "readFile", file).asBytes());
                  })
              .getFirst()
              .toText();
        };

    assertThat(List.of(read.call(), read.call())).containsOnly("one");
    Files.writeString(file, "two");
    assertThat(read.call()).isEqualTo("two");
    assertThat(runs).hasValue(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBaseIsCurrentUntilSomethingThatItsValuesReadChanges(boolean inMemory) throws Exception {
    FileSystem memory = Jimfs.newFileSystem(com.google.common.jimfs.Configuration.unix());
    open.push(memory);
    Path root = inMemory ? Files.createDirectory(memory.getPath("/project")) : folder;
    Path main =
        Files.writeString(
            root.resolve("default.nix"),
            "with builtins; { text = readFile ./text; absent = pathExists ./absent; names = readDir ./sub; }");
    Files.writeString(root.resolve("text"), "one");
    Files.createDirectory(root.resolve("sub"));
    Map<String, Callable<Path>> edits =
        Map.of(
            "text",
            () -> Files.writeString(root.resolve("text"), "two"),
            "absent",
            () -> Files.createFile(root.resolve("absent")),
            "names",
            () -> Files.createFile(root.resolve("sub/new")));

    for (Map.Entry<String, Callable<Path>> edit : edits.entrySet()) {
      Evaluation base = base();
      Evaluation unaffected = base();
      Value shared = base.file(main);
      unaffected.file(main).kind();
      try (Evaluation fork = base.fork()) {
        fork.value(shared).get(edit.getKey()).evaluateAll();
      }
      assertThat(base.isCurrent()).isTrue();

      edit.getValue().call();

      assertThat(base.isCurrent()).as(edit.getKey()).isFalse();
      assertThat(base.fork().isCurrent()).isFalse();
      assertThat(unaffected.isCurrent()).isTrue();
    }
  }

  @Test
  void aLocalFlakeIsSharedAndCheckedToo() throws Exception {
    Path flake = Files.writeString(folder.resolve("flake.nix"), "{ outputs = _: { n = 1; }; }");
    Evaluation base =
        base(
            configuration.setting("experimental-features", "flakes").setting("flake-registry", ""));
    base.overrideFlake("mine", "path:" + folder);
    Value outputs = base.flake("path:" + folder).outputs();

    assertThat(apply(base.fork(), "flake: flake.n + (getFlake \"mine\").n", outputs).asLong())
        .isEqualTo(2);
    assertThat(base.isCurrent()).isTrue();
    Files.writeString(flake, "{ outputs = _: { n = 2; }; }");
    assertThat(base.isCurrent()).isFalse();
  }

  @Test
  void closingABaseEndsItsForks() throws Exception {
    CountDownLatch running = new CountDownLatch(1);
    Evaluation base =
        base(
            configuration.builtin(
                "begin",
                1,
                _ -> {
                  running.countDown();
                  return 99;
                }));
    Future<Long> endless =
        inFork(base, fork -> fork.expression(PRELUDE + "fib (begin 0)").asLong());
    running.await();

    base.close();

    assertThatThrownBy(endless::get).hasCauseInstanceOf(NixException.Cancelled.class);
    assertThatThrownBy(base::fork).isInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void manyThreadsWithRandomCancellationsGetTheAnswersOfOne(int cores) throws Exception {
    int size = 600;
    String set =
        PRELUDE
            + """
        let
          name = n: "p${toString n}";
          self = mapAttrs (_: n:
            assert n / 97 * 97 != n || n == 0;
            make (name n) (map (d: (tryEval self.${name d}.drvPath).value) (filter (d: d < n) [ (n / 2) (n / 3) (n - 7 + fib 11 - 89) ] ))
              // { meta = { ${name n} = fib 12; size = n; }; })
            (listToAttrs (genList (n: { name = name n; value = n; }) %d))
            // listToAttrs (genList (n: { name = name (-n - 1); value.drvPath = ""; }) 7);
        in self
        """
                .formatted(size);
    String request =
        "set: n: let p = set.\"p${toString n}\"; in toJSON (tryEval (seq p [ (make \"own\" [ p ]).drvPath (p.meta == p.meta // { size = n; }) ]))";
    Evaluation alone = base();
    Value lone = apply(alone, request, alone.expression(set));
    List<String> expected =
        IntStream.range(0, size).mapToObj(n -> lone.call(n).asString()).toList();
    Evaluation base = base(configuration.setting("eval-cores", Integer.toString(cores)));
    Value shared = base.expression(set);
    AtomicInteger answered = new AtomicInteger();

    List<Future<?>> workers = new ArrayList<>();
    for (int seed = 0; seed < 64; seed++) {
      Random random = new Random(seed);
      workers.add(
          threads.submit(
              () -> {
                for (int round = 0; round < 25; round++) {
                  int n = random.nextInt(size);
                  long pause = random.nextInt(3) == 0 ? random.nextInt(3_000_000) : -1;
                  try (Evaluation fork = base.fork()) {
                    if (pause >= 0) {
                      threads.execute(
                          () -> {
                            LockSupport.parkNanos(pause);
                            fork.cancel();
                          });
                    }
                    assertThat(apply(fork, request, shared).call(n).asString())
                        .isEqualTo(expected.get(n));
                    answered.incrementAndGet();
                  } catch (NixException.Cancelled e) {
                    assertThat(pause).isNotNegative();
                  }
                }
              }));
    }
    for (Future<?> worker : workers) {
      worker.get();
    }

    assertThat(answered).hasValueGreaterThan(64 * 25 / 2);
    assertThat(expected)
        .anyMatch(answer -> answer.contains("\"success\":false"))
        .anyMatch(answer -> answer.contains("own.drv"));
  }
}
