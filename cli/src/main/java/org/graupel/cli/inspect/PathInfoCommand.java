package org.graupel.cli.inspect;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.Sizes;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel path-info}. */
public final class PathInfoCommand implements Command {
  private static final Flag RECURSIVE =
      Flag.of("--recursive -r", "Also show what the paths refer to");
  private static final Flag SIZE = Flag.of("--size -s", "Show the size of each path's NAR");
  private static final Flag CLOSURE_SIZE =
      Flag.of("--closure-size -S", "Show the size of each path's closure");
  private static final Flag HUMAN = Flag.of("--human-readable -h", "Show sizes with units");
  private static final Flag SIGS = Flag.of("--sigs", "Show signatures");
  private static final Flag JSON_FORMAT = Flag.of("--json-format VERSION", "1 (the default) or 2");

  @Override
  public Usage usage() {
    return new Usage(
        "[PATH | ATTRIBUTE[^OUTPUTS]]...",
        "Shows what the store knows of paths. It builds nothing.",
        Installables.groups(
            Usage.Group.of(
                "Flags",
                RECURSIVE,
                SIZE,
                CLOSURE_SIZE,
                HUMAN,
                SIGS,
                StorePathArgs.ALL,
                StorePathArgs.DERIVATION,
                StorePathArgs.STDIN,
                JsonOutput.JSON,
                JSON_FORMAT,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY)),
        """
        graupel path-info --recursive --closure-size --human-readable ./result
        graupel path-info --json --file . hello
        """);
  }

  @Override
  public void run(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    String format = arguments.value(JSON_FORMAT).orElse("1");
    if (!format.matches("[12]")) {
      throw new UsageException("'--json-format' takes 1 or 2, not '" + format + "'");
    }
    try (Installables installables = new Installables(invocation, false, arguments.operands())) {
      Store store = installables.context().store();
      Set<StorePath> paths =
          new TreeSet<>(
              StorePathArgs.unbuilt(invocation, arguments.operands(), installables, store));
      if (arguments.has(RECURSIVE)) {
        Stores.closure(store, paths).forEach(info -> paths.add(info.path()));
      }
      if (arguments.has(JsonOutput.JSON)) {
        JsonOutput.printData(
            invocation,
            installables.context(),
            json(store, paths, Integer.parseInt(format), arguments.has(CLOSURE_SIZE)));
        return;
      }
      int width = paths.stream().mapToInt(path -> path.toString().length()).max().orElse(0);
      for (PathInfo info :
          PathInfo.sorted(paths.stream().map(path -> Stores.pathInfo(store, path)).toList())) {
        StorePath path = info.path();
        String columns = columns(store, info, arguments);
        String padding = " ".repeat(columns.isEmpty() ? 0 : width - path.toString().length());
        invocation.terminal().println(store.directory().print(path) + padding + columns);
      }
    }
  }

  private static String columns(Store store, PathInfo info, Arguments arguments) {
    StringBuilder text = new StringBuilder();
    if (arguments.has(SIZE)) {
      text.append(size(info.narSize(), arguments));
    }
    if (arguments.has(CLOSURE_SIZE)) {
      text.append(size(closureSize(store, info), arguments));
    }
    if (arguments.has(SIGS)) {
      List<String> words = new ArrayList<>(info.ultimate() ? List.of("ultimate") : List.of());
      if (info.contentAddress() != null) {
        words.add("ca:" + info.contentAddress());
      }
      words.addAll(info.signatures());
      text.append('\t').append(String.join(" ", words));
    }
    return text.toString();
  }

  private static String size(long bytes, Arguments arguments) {
    return arguments.has(HUMAN) ? "\t%10s".formatted(Sizes.show(bytes)) : "\t%11s".formatted(bytes);
  }

  private static long closureSize(Store store, PathInfo info) {
    return Stores.closure(store, List.of(info.path())).stream().mapToLong(PathInfo::narSize).sum();
  }

  private static Map<String, Object> json(
      Store store, Set<StorePath> paths, int version, boolean withClosure) {
    Function<StorePath, String> name =
        version == 1 ? store.directory()::print : StorePath::toString;
    Map<String, Object> all = new TreeMap<>();
    for (StorePath path : paths) {
      PathInfo info = store.queryPathInfo(path).orElse(null);
      Map<String, Object> json = new TreeMap<>();
      all.put(name.apply(path), info == null ? Optional.empty() : json);
      if (info != null) {
        json.put(
            "ca",
            Optional.ofNullable(info.contentAddress())
                .map(
                    address ->
                        version == 1
                            ? address.toString()
                            : Map.of(
                                "hash",
                                address.hash().toSri(),
                                "method",
                                address.method().name().toLowerCase(Locale.ROOT))));
        json.put("deriver", Optional.ofNullable(info.deriver()).map(name));
        json.put("narHash", info.narHash().toSri());
        json.put("narSize", info.narSize());
        json.put("references", info.references().stream().map(name).toList());
        json.put(
            "registrationTime",
            Optional.ofNullable(info.registrationTime()).map(Instant::getEpochSecond));
        json.put("signatures", info.signatures());
        json.put("storeDir", store.directory().path());
        json.put("ultimate", info.ultimate());
        json.put("version", version);
        if (withClosure) {
          json.put("closureSize", closureSize(store, info));
        }
      }
    }
    return version == 1
        ? all
        : Map.of("info", all, "storeDir", store.directory().path(), "version", version);
  }
}
