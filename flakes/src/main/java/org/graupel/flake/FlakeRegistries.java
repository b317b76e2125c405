package org.graupel.flake;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.graupel.flake.RegistryFile.Entry;
import org.graupel.lang.eval.AmbientInputs;
import org.graupel.lang.eval.EvalEnvironment;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FlakeResolver;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.source.NixError;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.IoErrors;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Resolves names such as {@code nixpkgs} for one evaluation. Each registry is read when needed. */
final class FlakeRegistries implements FlakeResolver {
  private static final int MAX_STEPS = 100;

  /** Which registries to ask. */
  public enum Use {
    NONE,
    /**
     * Only the overrides and the global registry, since a lock file should not depend on its
     * author's machine.
     */
    SHARED,
    ALL
  }

  private final FlakeFetcher fetcher;
  private final EvalEnvironment environment;
  private final AmbientInputs ambient;
  private final List<Entry> overrides = new CopyOnWriteArrayList<>();

  /** How many of the overrides, at the end, a fork has from its parent. */
  private int inherited;

  private final Map<String, List<Entry>> loaded = new ConcurrentHashMap<>();

  private FlakeRegistries(
      FlakeFetcher fetcher, EvalEnvironment environment, AmbientInputs ambient) {
    this.fetcher = fetcher;
    this.environment = environment;
    this.ambient = ambient;
  }

  static FlakeRegistries of(EvalState evaluation) {
    return evaluation.extension(
        FlakeRegistries.class,
        state -> {
          FlakeRegistries own =
              new FlakeRegistries(FlakeFetcher.of(state), state.environment(), state.ambient());
          EvalState parent = state.parent();
          if (parent != null) {
            own.overrides.addAll(of(parent).overrides);
            own.inherited = own.overrides.size();
          }
          return own;
        });
  }

  /** Adds an entry that comes before those of all files. */
  void override(Input from, Input to) {
    overrides.add(overrides.size() - inherited, new Entry(from.with("dir", null), to, false));
  }

  @Override
  public Input resolveTree(Input reference) {
    return resolve(reference, Use.SHARED).with("dir", null);
  }

  @Override
  public Input resolveLookupPath(String reference) {
    return resolve(FlakeFetcher.reported(() -> fetcher.sources().parse(reference, false)), Use.ALL)
        .with("dir", null);
  }

  /** Resolves an indirect reference through the registries. Any other is returned unchanged. */
  public Input resolve(Input reference, Use use) {
    Input current = reference;
    for (int step = 0; current.type().equals("indirect"); step++) {
      if (use == Use.NONE || !fetcher.setting("use-registries", true)) {
        throw NixError.evaluation(
            "'"
                + fetcher.show(current)
                + "' needs a registry, and registry lookups are not allowed here");
      } else if (step == MAX_STEPS) {
        throw NixError.evaluation(
            "the registry entries for '" + fetcher.show(reference) + "' form a cycle");
      }
      Input name = current.with("dir", null);
      Entry entry = find(name, use);
      current =
          FlakeFetcher.reported(
              () ->
                  fetcher
                      .sources()
                      .at(entry.to(), entry.extra(name, "ref"), entry.extra(name, "rev")));
    }
    return current.text("dir").isPresent()
        ? current
        : current.with("dir", reference.text("dir").orElse(null));
  }

  private Entry find(Input name, Use use) {
    Entry found = first(overrides, name);
    for (String place : places(use).values()) {
      if (found == null) {
        found = first(entriesAt(place), name);
      }
    }
    if (found == null) {
      throw NixError.evaluation(
          "cannot find flake '" + fetcher.show(name) + "' in the flake registries");
    }
    return found;
  }

  private static @Nullable Entry first(List<Entry> entries, Input name) {
    return entries.stream().filter(entry -> entry.matches(name)).findFirst().orElse(null);
  }

  /** The entries of each registry, in the order in which they are asked. */
  SequencedMap<String, List<Entry>> all() {
    SequencedMap<String, List<Entry>> all =
        new LinkedHashMap<>(Map.of("flags", List.copyOf(overrides)));
    places(Use.ALL).forEach((scope, place) -> all.put(scope, entriesAt(place)));
    return all;
  }

  String userFile() {
    String home = variable("XDG_CONFIG_HOME", variable("HOME", "") + "/.config");
    return variable("NIX_CONFIG_HOME", home + "/nix") + "/registry.json";
  }

  /** Makes the next lookup read the files again. */
  void forget() {
    loaded.clear();
  }

  private List<Entry> entriesAt(String place) {
    List<Entry> entries = place.isEmpty() ? List.of() : loaded.get(place);
    if (entries == null) {
      entries = load(place);
      loaded.put(place, entries);
    }
    return entries;
  }

  /**
   * The registries' files and URLs by their scopes, in order. An evaluation that may not read all
   * files gets only the one in the setting {@code flake-registry}.
   */
  private Map<String, String> places(Use use) {
    Map<String, String> places = new LinkedHashMap<>();
    if (use == Use.ALL && environment.readable() == null) {
      places.put("user", userFile());
      places.put("system", variable("NIX_CONF_DIR", "/etc/nix") + "/registry.json");
    }
    places.put("global", fetcher.sources().settings().text("flake-registry", ""));
    // The result cache does not track these files, so the evaluation must not be cached.
    ambient.unrepeatable();
    return places;
  }

  private String variable(String name, String otherwise) {
    String value = environment.io().variable(name);
    return value.isEmpty() ? otherwise : value;
  }

  private List<Entry> load(String place) {
    Path file;
    if (place.matches("(?s)[a-z]+://.*")) {
      StorePath copy = fetcher.fetchGateway().granted(Input.of("file").with("url", place)).path();
      file = environment.store().realPath(copy);
    } else {
      file = PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(place));
    }
    String problem;
    // As in Nix, the entries before a malformed one are still used.
    List<Entry> entries = new ArrayList<>();
    try {
      RegistryFile.parse(fetcher.sources(), environment.io().read(file), entries);
      return entries;
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException e) {
      problem = IoErrors.reason(e);
    } catch (FormatException | StoreException e) {
      problem = e.getMessage();
    }
    fetcher
        .diagnostics()
        .warn(
            "cannot read flake registry '"
                + place.replaceFirst("://[^/]*@", "://")
                + "': "
                + problem);
    return entries;
  }
}
