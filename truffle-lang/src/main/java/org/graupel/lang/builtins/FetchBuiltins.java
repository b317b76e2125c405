package org.graupel.lang.builtins;

import static java.util.Objects.requireNonNull;
import static org.graupel.lang.builtins.Registry.FIRST;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.graupel.lang.eval.Downloads;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.Session;
import org.graupel.lang.flake.Registries;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.Names;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.store.Fetcher;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.Fetching;
import org.jspecify.annotations.Nullable;

/** The builtins that fetch. They read their arguments and shape the results; the host fetches. */
final class FetchBuiltins {
  private static final String NO_REVISION = "0".repeat(40);

  private FetchBuiltins() {}

  static void register(Registry registry, EvalSettings settings) {
    registry.unary("__fetchurl", FIRST, a -> download(a, "fetchurl", false));
    registry.unary("fetchTarball", FIRST, a -> download(a, "fetchTarball", true));
    registry.unary("fetchGit", FIRST, FetchBuiltins::fetchGit);
    registry.unary("fetchMercurial", FIRST, FetchBuiltins::fetchMercurial);
    if (settings.features().contains("fetch-closure")) {
      registry.unary("__fetchClosure", FIRST, FetchClosure::apply);
    }
    if (settings.features().contains("fetch-tree")) {
      registry.unary("fetchTree", FIRST, FetchBuiltins::fetchTree);
    }
  }

  private static NixString download(Object cell, String who, boolean unpack) {
    Session session = Session.current();
    Map<String, String> arguments =
        arguments(cell, who, List.of("url", "sha256", "name"), Values::text);
    String url =
        unpack
            ? Downloads.expandChannel(requireNonNull(arguments.get("url")))
            : requireNonNull(arguments.get("url"));
    String sha256 = arguments.get("sha256");
    Hash expected = sha256 == null ? null : HashBuiltins.expected(sha256, HashAlgorithm.SHA256);
    session.downloads().checkAllowed(url);
    String name = arguments.getOrDefault("name", unpack ? "source" : "");
    name = name.isEmpty() ? url.replaceAll("/+$", "").replaceAll("(?s).*/", "") : name;
    try {
      StorePath.checkName(name);
    } catch (StoreException e) {
      throw NixError.evaluation(
              "invalid store path name when fetching URL '" + url + "': " + e.getMessage())
          .hint("Pass '" + who + "' a set with a valid 'name' beside the 'url'.");
    }
    if (expected == null && session.settings().pure()) {
      throw new NixError(
          NixError.Kind.DENIED,
          "in pure evaluation mode, '" + who + "' requires a 'sha256' argument");
    }
    return session.mention(session.downloads().download(url, name, unpack, expected));
  }

  /** The text arguments of a fetcher that takes a URL, or a set with one. */
  private static Map<String, String> arguments(
      Object cell, String who, List<String> known, Function<Object, String> url) {
    if (!(Values.force(cell) instanceof NixAttrs set)) {
      return Map.of("url", url.apply(cell));
    }
    Map<String, String> arguments = new HashMap<>();
    for (int slot : Session.current().nameOrder().of(set)) {
      String name = set.names()[slot].toString();
      if (!known.contains(name)) {
        throw NixError.evaluation("unsupported argument '" + name + "' to '" + who + "'")
            .at(set.shape().position(slot))
            .hint(Suggestions.didYouMean(name, known));
      }
      arguments.put(
          name, name.equals("url") ? url.apply(set.cells()[slot]) : Values.text(set.cells()[slot]));
    }
    if (!arguments.containsKey("url")) {
      throw NixError.evaluation("'url' argument required");
    }
    return arguments;
  }

  private static String location(Object cell) {
    return InputSets.text(Coercion.KEEP_PATHS.apply(cell));
  }

  private static NixAttrs fetchGit(Object cell) {
    Map<String, Object> attributes =
        Values.force(cell) instanceof NixAttrs set
            ? InputSets.attributes(set, "fetchGit", true)
            : new TreeMap<>(Map.of("url", location(cell)));
    if (attributes.put("type", "git") != null) {
      throw NixError.evaluation("unexpected argument 'type'");
    } else if (!new Input(attributes).flag("submodules")) {
      attributes.putIfAbsent("exportIgnore", true);
    }
    Input input = Session.current().downloads().fetching().check(new Input(attributes));
    NixAttrs offline = pinned(input, true);
    if (offline != null) {
      return offline;
    }
    Fetcher.Fetched fetched = fetch(input, "fetchGit");
    // A dirty tree has no revision, but older code expects one.
    Input locked = fetched.locked();
    locked =
        locked
            .with("rev", locked.text("rev").orElse(NO_REVISION))
            .with("revCount", locked.number("revCount").orElse(0L));
    return InputSets.describe(fetched.path(), locked);
  }

  private static NixAttrs fetchTree(Object cell) {
    Session session = Session.current();
    Input input;
    if (Values.force(cell) instanceof NixAttrs set) {
      Object type = set.get(Names.TYPE);
      if (type == null) {
        throw NixError.evaluation("argument 'type' is missing in call to 'fetchTree'");
      }
      boolean isGit = Values.text(type).equals("git");
      Map<String, Object> attributes = InputSets.attributes(set, "fetchTree", true);
      if (attributes.containsKey("name")) {
        throw NixError.evaluation("argument 'name' isn’t supported in call to 'fetchTree'");
      } else if (isGit) {
        attributes.putIfAbsent("shallow", true);
      }
      input = session.downloads().fetching().check(new Input(attributes));
    } else {
      String url = location(cell);
      if (!session.settings().features().contains("flakes")) {
        throw NixError.evaluation(
            "passing a string argument to 'fetchTree' requires the 'flakes' experimental feature");
      }
      input = session.downloads().fetching().parseUrl(url);
    }
    if (!session.settings().pure()) {
      input =
          session.downloads().registries().resolve(input, Registries.Use.SHARED).with("dir", null);
    }
    NixAttrs offline = pinned(input, false);
    if (offline != null) {
      return offline;
    }
    Fetcher.Fetched fetched = fetch(input, "fetchTree");
    return InputSets.describe(fetched.path(), fetched.locked());
  }

  /**
   * The result for a pinned tree that is in the store. It goes to the network only for a fact that
   * is asked for and was not given.
   */
  private static @Nullable NixAttrs pinned(Input input, boolean alwaysCounts) {
    Session session = Session.current();
    StorePath path =
        input.attributes().containsKey("__final") ? null : session.downloads().pinned(input);
    if (path == null) {
      return null;
    }
    NixAttrs known =
        InputSets.describe(path, input.with("narHash", input.narHash().orElseThrow().toSri()));
    AttrsBuilder set = new AttrsBuilder();
    for (int slot = 0; slot < known.size(); slot++) {
      set.add(known.names()[slot], known.cells()[slot]);
    }
    ToLongFunction<String> fact =
        name -> session.downloads().fetch(input).locked().number(name).orElse(0L);
    if (!input.type().equals("file") && !input.type().equals("hg")) {
      set.add(
          session.symbols().intern("lastModified"),
          Thunk.of(() -> fact.applyAsLong("lastModified")));
      set.add(
          session.symbols().intern("lastModifiedDate"),
          Thunk.of(() -> NixString.of(InputSets.date(fact.applyAsLong("lastModified")))));
    }
    if (alwaysCounts
        || input.type().equals("hg")
        || (input.type().equals("git") && !input.flag("shallow"))) {
      set.add(session.symbols().intern("revCount"), Thunk.of(() -> fact.applyAsLong("revCount")));
    }
    return set.build();
  }

  private static Fetcher.Fetched fetch(Input input, String who) {
    Session session = Session.current();
    Fetching fetching = session.downloads().fetching();
    if (input.attributes().containsKey("__final")) {
      throw NixError.evaluation(
          "input '" + fetching.toUrl(input) + "' is not allowed to use the '__final' attribute");
    } else if (session.settings().pure() && !fetching.isLocked(input)) {
      if (input.narHash().isEmpty()) {
        throw new NixError(
            NixError.Kind.DENIED,
            "in pure evaluation mode, '"
                + who
                + "' doesn't fetch unlocked input '"
                + fetching.toUrl(input)
                + "'");
      }
      session.warn(
          "Input '"
              + fetching.toUrl(input)
              + "' is unlocked and checked only by its NAR hash, so it may not be there later.");
    }
    return session.downloads().fetch(input);
  }

  private static NixAttrs fetchMercurial(Object cell) {
    Session session = Session.current();
    Map<String, String> arguments =
        arguments(cell, "fetchMercurial", List.of("url", "rev", "name"), FetchBuiltins::location);
    String url = requireNonNull(arguments.get("url"));
    String rev = arguments.get("rev");
    boolean pinned = rev != null && rev.matches("[0-9a-fA-F]{40}");
    if (session.settings().pure() && !pinned) {
      throw new NixError(
          NixError.Kind.DENIED,
          "in pure evaluation mode, 'fetchMercurial' requires a Mercurial revision");
    }
    Input input =
        Input.of("hg")
            .with("url", url.contains("://") ? url : "file://" + url)
            .with("name", arguments.getOrDefault("name", "source"))
            .with(pinned ? "rev" : "ref", rev);
    Fetcher.Fetched fetched =
        session.downloads().fetch(session.downloads().fetching().check(input));
    String found = fetched.locked().text("rev").orElse(NO_REVISION);
    Map<String, Object> facts =
        new TreeMap<>(Map.of("rev", found, "shortRev", found.substring(0, 12)));
    fetched.locked().text("ref").ifPresent(branch -> facts.put("branch", branch));
    fetched.locked().number("revCount").ifPresent(count -> facts.put("revCount", count));
    return InputSets.builder(facts).add(Names.OUT_PATH, session.mention(fetched.path())).build();
  }
}
