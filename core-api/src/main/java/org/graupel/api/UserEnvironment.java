package org.graupel.api;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;

/**
 * The store path of a {@code nix-env} generation: symbolic links into the packages, and a manifest
 * that lists them.
 */
final class UserEnvironment {
  private static final String MANIFEST = "manifest.nix";

  /** Every attribute is as in Nix, so that the same packages give the same path. */
  private static final String RECIPE =
      """
      text: context: entries:
      let
        words = entry:
          [ (entry.meta.active or "true") (entry.meta.priority or 5) (builtins.length entry.outputs) ]
          ++ map (output: entry.${output}.outPath) entry.outputs;
      in derivation {
        allowSubstitutes = false;
        builder = "builtin:buildenv";
        derivations = builtins.concatMap words entries;
        manifest = builtins.toFile "env-manifest.nix" (builtins.appendContext text context);
        name = "user-environment";
        preferLocalBuild = true;
        system = "builtin";
      }
      """;

  private UserEnvironment() {}

  static List<NixPackage> read(Evaluation evaluation, StorePath environment, Path profile) {
    Store store = evaluation.engine().store();
    Path files = store.realPath(environment);
    Path manifest = files.resolve(MANIFEST);
    if (Files.exists(files.resolve("manifest.json"), NOFOLLOW_LINKS)) {
      throw new StoreException(
          "profile '" + profile + "' is incompatible with 'nix-env'; it is one of 'nix profile'");
    } else if (!Files.exists(manifest, NOFOLLOW_LINKS)) {
      return List.of();
    }
    try {
      if (Files.isSymbolicLink(manifest)) {
        manifest = store.realPath(store.directory().parse(PathCodec.readLink(manifest).toText()));
      }
      Bytes text = Bytes.unsafeWrap(Files.readAllBytes(manifest));
      return evaluation
          .expression(Source.of(profile + "/" + MANIFEST, text), Map.of())
          .packages(Map.of());
    } catch (IOException e) {
      throw StoreException.of("reading the manifest of '" + profile + "'", e);
    }
  }

  static StorePath build(Evaluation evaluation, List<NixPackage> packages)
      throws InterruptedException {
    StoreDirectory directory = evaluation.engine().store().directory();
    List<DerivedPath> needed = new ArrayList<>();
    List<Map<String, Object>> entries = new ArrayList<>();
    Map<String, Object> context = new TreeMap<>();
    for (NixPackage each : packages) {
      Map<String, StorePath> outputs = chosenOutputs(each);
      if (each.value().find("drvPath").isPresent()) {
        needed.add(each.request(Set.of()));
      } else {
        outputs.values().forEach(path -> needed.add(new DerivedPath.Opaque(path)));
      }
      outputs.values().forEach(path -> context.put(directory.print(path), Map.of("path", true)));
      entries.add(entry(each, outputs, directory));
    }
    LazyRealiser realiser = evaluation.engine().realiser();
    realiser.realise(needed);
    Value manifest = evaluation.value(entries);
    NixPackage environment =
        evaluation
            .expression(RECIPE)
            .call(manifest.print(Value.Format.NIX), context, manifest)
            .asPackage()
            .orElseThrow();
    return realiser.realise(List.of(environment.request())).getFirst().paths().getFirst();
  }

  private static Map<String, StorePath> chosenOutputs(NixPackage each) {
    Map<String, StorePath> outputs = new TreeMap<>(each.outputs());
    Set<String> chosen = each.outputsToInstall();
    // An already installed package keeps its outputs, even if its 'meta.outputsToInstall' names
    // others.
    if (each.value().find("drvPath").isEmpty()) {
      return outputs;
    } else if (!outputs.keySet().containsAll(chosen)) {
      throw new StoreException("derivation '" + each.name() + "' has bad 'meta.outputsToInstall'");
    }
    outputs.keySet().retainAll(chosen);
    return outputs;
  }

  private static Map<String, Object> entry(
      NixPackage each, Map<String, StorePath> outputs, StoreDirectory directory) {
    Map<String, Object> entry = new TreeMap<>();
    outputs.forEach((name, path) -> entry.put(name, Map.of("outPath", directory.print(path))));
    entry.put("meta", each.meta());
    entry.put("name", each.name());
    entry.put("outPath", directory.print(each.outputPath()));
    entry.put("outputs", List.copyOf(outputs.keySet()));
    entry.put("system", each.system());
    entry.put("type", "derivation");
    return entry;
  }
}
