package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/**
 * The inputs and commands of the rows that work on a store. Inputs are made once, and copied for
 * each run.
 */
final class StoreWorkloads {
  private static final int TREE_FOLDERS = 32;
  private static final int FILES_IN_FOLDER = 128;
  private static final int FILE_BYTES = 256 << 10;

  /**
   * A store whose paths all lie in the closure of {@code top}; about half lie in that of {@code
   * half}.
   */
  private record Filled(Path root, String top, String half) {}

  private final Path scratch;
  private final Map<Integer, Filled> filled = new HashMap<>();
  private @Nullable LoopbackCache served;

  StoreWorkloads(Path scratch) {
    this.scratch = scratch;
  }

  /**
   * The arguments of {@code nix-store} for one run of a workload such as {@code
   * store/collect-10000}.
   */
  List<String> arguments(String workload) throws IOException, InterruptedException, BenchException {
    Path root = scratch.resolve("store");
    remove(root);
    List<String> words = new ArrayList<>(List.of("--store", root.toString()));
    if (workload.equals("store/add-1GB")) {
      words.addAll(List.of("--add", tree().toString()));
    } else if (workload.equals("store/substitute-500")) {

      // Neither side is to remember the cache's answers.
      run("rm", "-rf", scratch + "/cache/nix", scratch + "/cache/graupel/narinfo");
      words.addAll(served().arguments());
    } else {
      Filled template = filled(Integer.parseInt(workload.substring(workload.indexOf('-') + 1)));
      run("cp", "-a", template.root().toString(), root.toString());
      Files.createSymbolicLink(root.resolve("nix/var/nix/gcroots/half"), Path.of(template.half()));
      words.addAll(
          workload.startsWith("store/closure") ? List.of("-qR", template.top()) : List.of("--gc"));
    }
    // Neither side is to pay for writing out the copy.
    run("sync");
    return words;
  }

  LoopbackCache served() throws IOException, InterruptedException, BenchException {
    served = served != null ? served : new LoopbackCache(scratch.resolve("served"), 500);
    return served;
  }

  static void remove(Path store) throws IOException, InterruptedException, BenchException {
    run("chmod", "-R", "u+w", Files.createDirectories(store).toString());
    run("rm", "-rf", store.toString());
  }

  private Path tree() throws IOException {
    Path tree = scratch.resolve("tree");
    if (!Files.exists(tree)) {
      RandomGenerator random = new SplittableRandom(1);
      byte[] contents = new byte[FILE_BYTES];
      for (int i = 0; i < TREE_FOLDERS * FILES_IN_FOLDER; i++) {
        random.nextBytes(contents);
        Files.write(
            Files.createDirectories(tree.resolve("d" + i / FILES_IN_FOLDER)).resolve("f" + i),
            contents);
      }
    }
    return tree;
  }

  private Filled filled(int count) {
    return filled.computeIfAbsent(
        count,
        _ -> {
          Path root = scratch.resolve("filled-" + count);
          try (Store store = Stores.open(root.toString())) {
            List<StoreObject> objects = graph(store.directory(), count);
            store.add(objects);
            return new Filled(
                root,
                store.directory().print(objects.getLast().path()),
                store.directory().print(objects.get(count - 2).path()));
          }
        });
  }

  /**
   * A binary tree whose inner paths also refer to a few shared leaves, as packages do to a C
   * library. The top is last.
   */
  static List<StoreObject> graph(StoreDirectory directory, int count) {
    List<StoreObject> objects = new ArrayList<>();
    for (int node = count - 1; node >= 0; node--) {
      Set<StorePath> references = new HashSet<>();
      for (int child = 2 * node + 1; child <= 2 * node + 2 && child < count; child++) {
        references.add(objects.get(count - 1 - child).path());
        references.add(objects.get(child % Math.min(16, count / 4)).path());
      }
      objects.add(
          StoreObject.text(directory, "node-" + node, Bytes.utf8("node " + node), references));
    }
    return objects;
  }

  static void run(String... words) throws IOException, InterruptedException, BenchException {
    if (new ProcessBuilder(words).inheritIO().start().waitFor() != 0) {
      throw new BenchException("'" + String.join(" ", words) + "' failed");
    }
  }
}
