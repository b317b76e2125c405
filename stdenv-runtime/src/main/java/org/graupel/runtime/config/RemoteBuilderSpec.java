package org.graupel.runtime.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;

/**
 * An entry of {@code builders}.
 *
 * @param features what it offers, the mandatory ones included
 * @param mandatory what a derivation must ask for to be built there
 * @param parameters what the entry adds to the URI
 */
public record RemoteBuilderSpec(
    String uri,
    Set<String> systems,
    int slots,
    double speed,
    Set<String> features,
    Set<String> mandatory,
    Map<String, String> parameters) {
  private static final int MAX_NESTING = 16;
  private static final int COLUMNS = 8;

  /**
   * Parses entries separated by semicolons or line breaks. {@code @FILE} includes the entries of a
   * file.
   */
  public static List<RemoteBuilderSpec> parseAll(String text, String system) {
    return entries(text, 0).stream().map(entry -> parse(entry, system)).toList();
  }

  private static List<String> entries(String text, int nesting) {
    List<String> entries = new ArrayList<>();
    for (String part : text.replaceAll("#.*", "").split("[;\n]", -1)) {
      String entry = part.strip();
      if (entry.startsWith("@")) {
        String file = entry.substring(1).strip();
        if (nesting == MAX_NESTING) {
          throw new StoreException("the machines file '" + file + "' includes itself");
        }
        try {
          entries.addAll(entries(Files.readString(PathCodec.hostPath(file)), nesting + 1));
        } catch (NoSuchFileException e) {
          // The default is @/etc/nix/machines, which most machines lack.
        } catch (IOException e) {
          throw StoreException.of("reading the machines file '" + file + "'", e);
        }
      } else if (!entry.isEmpty()) {
        entries.add(entry);
      }
    }
    return entries;
  }

  private static RemoteBuilderSpec parse(String entry, String system) {
    List<String> columns = new ArrayList<>(NixSettings.words(entry));
    columns.replaceAll(column -> column.equals("-") ? "" : column);
    columns.addAll(Collections.nCopies(COLUMNS, ""));
    String uri = columns.getFirst();
    expect(!uri.isEmpty(), "a store URI", 1, entry);
    expect(columns.get(3).matches("[0-9]{0,6}"), "a number of jobs", 4, entry);
    expect(columns.get(4).matches("([0-9]*\\.?[0-9]+)?"), "a speed factor", 5, entry);
    expect(columns.get(7).matches("[A-Za-z0-9+/]*=*"), "a host key in base 64", 8, entry);
    double speed = columns.get(4).isEmpty() ? 0 : Double.parseDouble(columns.get(4));
    Map<String, String> parameters =
        new HashMap<>(
            Map.of("ssh-key", columns.get(2), "base64-ssh-public-host-key", columns.get(7)));
    parameters.values().removeIf(String::isEmpty);
    return new RemoteBuilderSpec(
        uri.contains("/") || uri.matches("(auto|daemon|local)(\\?.*)?") ? uri : "ssh://" + uri,
        columns.get(1).isEmpty() ? Set.of(system) : names(columns.get(1)),
        columns.get(3).isEmpty() ? 1 : Integer.parseInt(columns.get(3)),
        speed > 0 ? speed : 1,
        names(columns.get(5) + "," + columns.get(6)),
        names(columns.get(6)),
        parameters);
  }

  private static void expect(boolean holds, String what, int column, String entry) {
    if (!holds) {
      throw new StoreException(
          "bad machine specification: column %d of '%s' must be %s".formatted(column, entry, what));
    }
  }

  private static Set<String> names(String list) {
    return Set.copyOf(NixSettings.words(list.replace(',', ' ')));
  }

  public boolean suits(String system, Collection<String> required) {
    return slots > 0
        && systems.contains(system)
        && features.containsAll(required)
        && required.containsAll(mandatory);
  }

  /** Its URI without parameters. */
  public String name() {
    return uri.replaceFirst("\\?.*", "");
  }
}
