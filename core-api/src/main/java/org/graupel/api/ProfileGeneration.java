package org.graupel.api;

import com.google.common.collect.Maps;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.graupel.api.ProfileManifest.Element;
import org.graupel.api.ProfileManifest.Origin;
import org.graupel.runtime.util.PackageMerger;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;

/**
 * The store path of a {@code nix profile} generation: symbolic links into the packages, and a
 * manifest that lists them.
 */
final class ProfileGeneration {
  private static final String MANIFEST = "manifest.json";
  private static final int VERSION = 3;

  private ProfileGeneration() {}

  /** Also reads a generation of {@code nix-env}, whose packages have no origin. */
  static ProfileManifest read(Evaluation evaluation, StorePath generation, Path profile) {
    Store store = evaluation.engine().store();
    Path file = store.realPath(generation).resolve(MANIFEST);
    ProfileManifest manifest = ProfileManifest.EMPTY;
    if (!Files.isRegularFile(file)) {
      for (NixPackage each : UserEnvironment.read(evaluation, generation, profile)) {
        manifest =
            manifest.add(
                new Element(
                    Set.of(each.outputPath()),
                    true,
                    ProfileManifest.DEFAULT_PRIORITY,
                    Optional.empty()));
      }
      return manifest;
    }
    try {
      Value json =
          evaluation
              .expression("builtins.fromJSON")
              .call(Bytes.unsafeWrap(Files.readAllBytes(file)));
      long version = json.find("version").map(Value::asLong).orElse(0L);
      if (version < 1 || version > VERSION) {
        throw new StoreException(
            "the manifest of '" + profile + "' has unsupported version " + version);
      }
      String key = version == 1 ? "uri" : "url";
      Value elements = json.get("elements");
      if (elements.kind() == Value.Kind.SET) {
        return new ProfileManifest(
            Maps.transformValues(elements.asMap(), each -> element(each, key, store.directory())));
      }
      for (Value each : elements.asList()) {
        manifest = manifest.add(element(each, key, store.directory()));
      }
      return manifest;
    } catch (IOException e) {
      throw StoreException.of("reading the manifest of '" + profile + "'", e);
    }
  }

  private static Element element(Value json, String urlKey, StoreDirectory directory) {
    Optional<Origin> origin =
        json.find(urlKey)
            .map(Value::asString)
            .filter(url -> !url.isEmpty())
            .map(
                url ->
                    new Origin(
                        json.get("originalU" + urlKey.substring(1)).asString(),
                        url,
                        json.get("attrPath").asString(),
                        json.find("outputs")
                            .filter(outputs -> outputs.kind() != Value.Kind.NULL)
                            .map(outputs -> outputs.asList(String.class))
                            .orElse(List.of())));
    return new Element(
        json.get("storePaths").asList(String.class).stream()
            .map(directory::parse)
            .collect(Collectors.toSet()),
        json.get("active").asBoolean(),
        json.find("priority")
            .map(number -> number.as(Integer.class))
            .orElse(ProfileManifest.DEFAULT_PRIORITY),
        origin);
  }

  static Map<String, Object> json(ProfileManifest manifest, StoreDirectory directory) {
    Map<String, Object> elements = new TreeMap<>();
    manifest
        .elements()
        .forEach(
            (name, element) -> {
              Map<String, Object> json =
                  new TreeMap<>(
                      Map.of(
                          "active",
                          element.active(),
                          "priority",
                          element.priority(),
                          "storePaths",
                          element.paths().stream().map(directory::print).toList()));
              element
                  .origin()
                  .ifPresent(
                      origin ->
                          json.putAll(
                              Map.of(
                                  "attrPath",
                                  origin.attributePath(),
                                  "originalUrl",
                                  origin.originalUrl(),
                                  "url",
                                  origin.url(),
                                  "outputs",
                                  Optional.of(origin.outputs())
                                      .filter(names -> !names.isEmpty()))));
              elements.put(name, json);
            });
    return Map.of("elements", elements, "version", VERSION);
  }

  static StorePath build(Evaluation evaluation, ProfileManifest manifest) {
    Store store = evaluation.engine().store();
    List<PackageMerger.Source> packages = new ArrayList<>();
    Set<StorePath> references = new TreeSet<>();
    for (Element element : manifest.elements().values()) {
      references.addAll(element.paths());
      if (element.active()) {
        element
            .paths()
            .forEach(
                path ->
                    packages.add(
                        new PackageMerger.Source(
                            store.directory().print(path), element.priority())));
      }
    }
    Consumer<String> warnings = evaluation.engine().configuration().storeContext().warnings();
    try {
      Path folder = Files.createTempDirectory("graupel-profile");
      try {
        Path tree = folder.resolve("tree");
        new PackageMerger(
                store, store::isValid, line -> warnings.accept(line.replaceFirst("^warning: ", "")))
            .write(packages, tree);
        Files.write(
            tree.resolve(MANIFEST),
            manifest.toValue(evaluation).print(Value.Format.JSON).unsafeArray());
        StoreObject object =
            StoreObject.source(store.directory(), "profile", tree, Nar.Filter.ALL, references);
        evaluation.keep(object.path());
        return Stores.add(store, object);
      } finally {
        FileTrees.delete(folder);
      }
    } catch (PackageMerger.Conflict e) {
      throw explained(e, manifest, store.directory());
    } catch (IOException e) {
      throw StoreException.of("making the profile", e);
    }
  }

  private static StoreException explained(
      PackageMerger.Conflict conflict, ProfileManifest manifest, StoreDirectory directory) {
    List<String> owners = new ArrayList<>();
    manifest
        .elements()
        .forEach(
            (name, element) -> {
              if (conflict.files().stream()
                  .flatMap(file -> directory.enclosing(file).stream())
                  .anyMatch(element.paths()::contains)) {
                owners.add("'" + name + "' (priority " + element.priority() + ")");
              }
            });
    return new StoreException(
        conflict.getMessage()
            + "\n\nRemove one of "
            + String.join(" and ", owners)
            + ", or give it another priority; the lower number wins.",
        conflict);
  }
}
