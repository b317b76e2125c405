package org.graupel.store.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;

/** The base class of each group of contract tests, with factories for store objects. */
abstract class ContractTestBase {
  final StoreContract contract;

  ContractTestBase(StoreContract contract) {
    this.contract = contract;
  }

  final Store store() {
    return contract.store();
  }

  final StorePath fill(StoreObject object) {
    contract.fill(List.of(object));
    return object.path();
  }

  final String print(StorePath path) {
    return store().directory().print(path);
  }

  /** An input-addressed path, which any contents may have. */
  final StorePath path(String name) {
    return store().directory().outputPath(name, "out", Hash.zero(HashAlgorithm.SHA256));
  }

  final StoreObject object(String name, NarSource nar, StorePath... references) {
    return new StoreObject(PathInfo.of(path(name), Nar.digest(nar), Set.of(references)), nar);
  }

  final StoreObject text(String name, StorePath... references) {
    Bytes contents = Bytes.utf8("text of " + name);
    return StoreObject.text(store().directory(), name, contents, Set.of(references));
  }

  /** Objects that each refer to the one before. */
  final List<StoreObject> chain(int length) {
    List<StoreObject> chain = new ArrayList<>(List.of(text("link-0")));
    while (chain.size() < length) {
      chain.add(text("link-" + chain.size(), chain.getLast().path()));
    }
    return chain;
  }

  /** A file with one line, as a fixed output. */
  final StoreObject fixedOutput(String name) {
    ContentAddress address =
        new ContentAddress(ContentAddress.Method.FLAT, HashAlgorithm.SHA1.hash(Bytes.utf8(name)));
    NarSource nar = NarSource.ofContents(Bytes.utf8(name));
    StorePath path = store().directory().fixedOutputPath(name, address);
    return new StoreObject(
        PathInfo.of(path, Nar.digest(nar), Set.of()).withContentAddress(address), nar);
  }

  /** One of the many derivations that have a fixed output. */
  final Derivation deriverOf(StoreObject fixed, String builder) {
    ContentAddress address = Objects.requireNonNull(fixed.info().contentAddress());
    return new Derivation(
        fixed.path().name(),
        Map.of("out", new Derivation.Fixed(fixed.path(), address)),
        Map.of(),
        Set.of(),
        Bytes.utf8("none"),
        Bytes.utf8(builder),
        List.of(),
        Map.of(Bytes.utf8("out"), Bytes.utf8(print(fixed.path()))));
  }

  final StorePath fill(Derivation derivation) {
    return fill(StoreObject.derivation(store().directory(), derivation));
  }

  /** Asserts that the path is valid, and that its NAR and its files both match its info. */
  final void assertHolds(StoreObject object) {
    Nar.Digest digest = new Nar.Digest(object.info().narHash(), object.info().narSize());
    assertThat(store().isValid(object.path())).as("validity of %s", object.path()).isTrue();
    assertThat(Nar.digest(store().nar(object.path()))).isEqualTo(digest);
    assertThat(Nar.digest(NarSource.of(store().realPath(object.path())))).isEqualTo(digest);
  }

  /** Starts the tasks at the same moment, and waits for all. */
  static void together(List<Runnable> tasks) throws InterruptedException, ExecutionException {
    CyclicBarrier start = new CyclicBarrier(tasks.size());
    try (ExecutorService threads = Executors.newFixedThreadPool(tasks.size())) {
      List<Future<?>> results = new ArrayList<>();
      for (Runnable task : tasks) {
        results.add(
            threads.submit(
                () -> {
                  start.await();
                  task.run();
                  return task;
                }));
      }
      for (Future<?> result : results) {
        result.get();
      }
    }
  }
}
