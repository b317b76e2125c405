package org.graupel.cli.shells;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.cli.command.PackageNames;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/**
 * An operand of {@code run} that is built already, such as {@code ./result} or {@code
 * ./result/bin/x}.
 *
 * @param file the program, or null if the operand names only the package
 */
record BuiltProgram(StorePath path, @Nullable Path file) {
  /** Recognises such an operand. A flake is not one, even if it is in the store. */
  static Optional<BuiltProgram> find(
      CommandContext context, ProcessEnvironment process, String operand) {
    if (!operand.contains("/")
        || operand.contains("#")
        || operand.matches("[a-z+]+:.*")
        || Files.exists(context.readable(operand).resolve("flake.nix"))) {
      return Optional.empty();
    }
    Path whole = process.path(operand);
    BuiltProgram found = null;
    // Links inside a package dangle until the store is mounted, so take the outermost parent that
    // is a store path.
    for (Path part = whole; part != null; part = part.getParent()) {
      Optional<StorePath> path = context.storePath(ByteStrings.of(part));
      if (path.isPresent()) {
        found =
            new BuiltProgram(path.get(), part.equals(whole) && !isProgram(whole) ? null : whole);
      }
    }
    return Optional.ofNullable(found);
  }

  org.graupel.api.Command prepare(CommandContext context, List<String> arguments)
      throws InterruptedException {
    context.buildRunner().realise(List.of(new DerivedPath.Opaque(path)));
    List<String> words = new ArrayList<>(arguments);
    words.addFirst(file != null ? ByteStrings.of(file) : mainProgram(context));
    return context.engine().command(List.of(path), words);
  }

  private String mainProgram(CommandContext context) {
    String logical = context.print(path);
    Path files = context.store().realPath(path);
    if (isProgram(files)) {
      return logical;
    }
    List<String> programs = context.engine().programs(path);
    if (programs.isEmpty()) {
      throw new CommandException("'" + logical + "' has no program in 'bin', so it cannot be run");
    }
    return logical
        + "/bin/"
        + likelyNames(context.store()).stream()
            .filter(programs::contains)
            .findFirst()
            .or(() -> programs.size() == 1 ? Optional.of(programs.getFirst()) : Optional.empty())
            .orElseThrow(
                () ->
                    new CommandException(
                        "'%s' has several programs; name one, as in '%s/bin/%s':\n%s"
                            .formatted(
                                logical,
                                logical,
                                programs.getFirst(),
                                String.join(" ", programs))));
  }

  /**
   * Candidates for the main program. A store path has no {@code meta}, but Nixpkgs copies {@code
   * meta.mainProgram} into the derivation's environment.
   */
  private List<String> likelyNames(Store store) {
    Map<Bytes, Bytes> variables =
        store
            .queryPathInfo(path)
            .map(PathInfo::deriver)
            .filter(store::isValid)
            .map(deriver -> Stores.readDerivation(store, deriver).env())
            .orElse(Collections.emptySortedMap());
    List<String> names = new ArrayList<>();
    for (String variable : List.of("NIX_MAIN_PROGRAM", "pname")) {
      names.add(variables.getOrDefault(Bytes.utf8(variable), Bytes.EMPTY).toText());
    }
    names.add(PackageNames.withoutVersion(path.name()));
    return names;
  }

  private static boolean isProgram(Path file) {
    return Files.isRegularFile(file) && Files.isExecutable(file);
  }
}
