package org.graupel.api;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Evaluates all packages of a set on several threads, each in a {@linkplain Evaluation#fork fork}.
 * An attribute that fails gives one result with its error, and stops nothing. Immutable.
 *
 * {@snippet :
 * try (var results = PackageWalk.of(nix, base -> base.file(nixpkgs).withArguments(Map.of()))
 *     .map((fork, found) -> found.derivationPath())) {
 *   results.forEach(System.out::println);
 * }
 * }
 */
public final class PackageWalk {
  /**
   * One package, or one attribute that failed. Exactly one of the last two is present.
   *
   * @param attributePath the names that lead to it; empty for the root itself
   */
  public record Result<T>(
      List<String> attributePath, Optional<T> value, Optional<NixException> error) {}

  /** Gives the root, and says whether its evaluation is the walk's own. */
  record Root(Supplier<Value> loader, boolean owned) {}

  final Root root;
  final int threads;
  final long memoryLimit;
  final BiPredicate<List<String>, Value> entersSet;
  final BiFunction<Evaluation, Value, Value> preparation;

  private PackageWalk(
      Root root,
      int threads,
      long memoryLimit,
      BiPredicate<List<String>, Value> entersSet,
      BiFunction<Evaluation, Value, Value> preparation) {
    this.root = root;
    this.threads = threads;
    this.memoryLimit = memoryLimit;
    this.entersSet = entersSet;
    this.preparation = preparation;
  }

  private PackageWalk(Root root) {
    this(
        root,
        Runtime.getRuntime().availableProcessors(),
        Long.MAX_VALUE,
        (_, set) -> isMarked(set),
        (_, value) -> value);
  }

  /**
   * A walk in bounded memory. When the heap runs short, it closes its evaluation and goes on in a
   * new one.
   *
   * @param root gives the set in each new evaluation; it is called on the thread that reads the
   *     stream
   */
  public static PackageWalk of(Graupel engine, Function<Evaluation, Value> root) {
    return new PackageWalk(
        new Root(
            () -> {
              Evaluation base = engine.evaluation();
              try {
                return base.value(root.apply(base));
              } catch (RuntimeException e) {
                base.close();
                throw e;
              }
            },
            true));
  }

  /** A walk in this value's own evaluation, which keeps all that is forced. */
  public static PackageWalk of(Value root) {
    return new PackageWalk(new Root(() -> root, false));
  }

  /**
   * This walk on so many threads. The default is one for each processor.
   *
   * @throws IllegalArgumentException if the number is not positive
   */
  public PackageWalk threads(int count) {
    if (count <= 0) {
      throw new IllegalArgumentException("the number of threads must be positive, and is " + count);
    }
    return new PackageWalk(root, count, memoryLimit, entersSet, preparation);
  }

  /**
   * This walk, which also starts a new evaluation whenever the heap has grown by about so many
   * bytes.
   */
  public PackageWalk renewingAfter(long bytes) {
    return new PackageWalk(root, threads, bytes, entersSet, preparation);
  }

  /**
   * This walk with another test for the nested sets to search, given each one's attribute path. The
   * default takes those that {@linkplain #isMarked are marked}. Any thread may call the test.
   */
  public PackageWalk entering(BiPredicate<List<String>, Value> test) {
    return new PackageWalk(root, threads, memoryLimit, test, preparation);
  }

  /**
   * This walk, which first replaces each attribute by what the function gives for it in a fork, for
   * example {@link Value#withArguments}. Any thread may call the function.
   */
  public PackageWalk preparing(BiFunction<Evaluation, Value, Value> function) {
    return new PackageWalk(root, threads, memoryLimit, entersSet, function);
  }

  /**
   * Whether a set has {@code recurseForDerivations = true}.
   *
   * @throws NixException if that attribute does not evaluate to a Boolean
   */
  public static boolean isMarked(Value set) {
    return set.find("recurseForDerivations").map(Value::asBoolean).orElse(false);
  }

  /**
   * Starts the walk. Results come in the order of their attribute paths, and the derivations that
   * they name are in the store by then, safe from the garbage collector until the next result is
   * taken. Close the stream if you do not read it to its end.
   *
   * <p>Reading throws a {@link NixException} if the root does not load or the thread is
   * interrupted, and passes on any other exception from the functions that you gave.
   *
   * @param function runs on any thread, with a package and the fork that it is in. It must return
   *     plain Java data, since the fork is closed afterwards. It may run again for the same
   *     package.
   */
  public <T> Stream<Result<T>> map(BiFunction<Evaluation, NixPackage, T> function) {
    PackageWalker<T> walker = new PackageWalker<>(this, function);
    return StreamSupport.stream(walker, false).onClose(walker::close);
  }
}
