package org.graupel.lang.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.graupel.lang.format.NixOracle.quote;

import java.nio.file.Path;
import java.util.function.Function;
import org.graupel.lang.format.json.JsonEscaper;
import org.graupel.lang.format.json.JsonReader;
import org.graupel.lang.format.toml.TomlReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TextDifferentialTest {
  private final NixOracle nix = new NixOracle();
  @TempDir Path folder;

  @Test
  void floatsAreWrittenAsNixWritesThem() throws Exception {
    for (int i = 0; i < NixOracle.CASES; i++) {
      double value =
          switch (i % 4) {
            case 0 -> Double.longBitsToDouble(nix.bits());
            case 1 -> Math.scalb(1.0, nix.below(2098) - 1074);
            case 2 -> nix.below(20_000_000) / Math.scalb(1.0, nix.below(12));
            default -> Double.parseDouble(nix.below(1000) + "e" + (nix.below(60) - 30));
          };
      if (Double.isFinite(value)) {
        nix.expect(
            "let f = builtins.fromJSON \"%s\"; in [ f (toString f) (builtins.toJSON f) ]"
                .formatted(value),
            "[ %s \"%s\" \"%s\" ]"
                .formatted(
                    FloatFormats.general(value),
                    FloatFormats.fixed(value),
                    FloatFormats.json(value)));
      }
    }
    nix.verify(folder);
  }

  @Test
  void jsonIsReadAndQuotedAsInNix() throws Exception {
    for (int i = 0; i < NixOracle.CASES; i++) {
      expect("fromJSON", damaged(json(3)), text -> JsonReader.parse(text, new Printed()));
      expect(
          "toJSON",
          content(),
          text -> {
            ByteSink sink = new ByteSink();
            JsonEscaper.appendQuoted(sink, text);
            return new Printed().ofString(sink.toByteArray());
          });
    }
    nix.verify(folder);
  }

  @Test
  void tomlValuesAreReadAsInNix() throws Exception {
    for (int i = 0; i < NixOracle.CASES; i++) {
      expectToml(
          damaged(
              nix.pick("", "", "[t]\n", "# c\n")
                  + "k = "
                  + toml(2)
                  + nix.pick("", "\n", "\r\n", " # c")));
    }
    nix.verify(folder);
  }

  @Test
  void tomlTablesAreReopenedAsInNix() throws Exception {
    for (int i = 0; i < NixOracle.CASES; i++) {
      StringBuilder text = new StringBuilder();
      for (int line = nix.below(4); line >= 0; line--) {
        String value = nix.pick("1", "1", "{}", "[]", "[{}]", "{" + key() + "=1," + key() + "=2}");
        text.append(nix.pick("[" + key() + "]", "[[" + key() + "]]", key() + "=" + value) + "\n");
      }
      expectToml(i % 4 == 0 ? damaged(text.toString()) : text.toString());
    }
    nix.verify(folder);
  }

  private void expectToml(String document) {
    expect("fromTOML", document, text -> TomlReader.parse(text, new Printed(), true));
  }

  private void expect(String builtin, String argument, Function<byte[], String> ours) {
    String answer;
    try {
      answer = ours.apply(argument.getBytes(ISO_8859_1));
    } catch (FormatException e) {
      answer = NixOracle.REFUSED;
    }
    nix.expect("builtins." + builtin + " " + quote(argument), answer);
  }

  private String damaged(String text) {
    int at = nix.below(text.length() + 1);
    String noise =
        nix.pick(
            "",
            " ",
            "\n",
            "\r",
            "\t",
            ",",
            "_",
            "0",
            ".",
            "\"",
            "'",
            "#",
            "-",
            "e",
            "\357\273\277",
            "\1",
            "\377");
    return nix.below(2) == 0
        ? text
        : text.substring(0, at)
            + noise
            + text.substring(Math.min(text.length(), at + nix.below(2)));
  }

  private String content() {
    return nix.below(2) == 0
        ? nix.some(4, "a", " ", "\\n", "\\\"", "\\\\", "\\u00e9", "\303\251", "\360\237\230\200")
        : nix.some(
            3,
            "a",
            "\"",
            "'",
            "\n",
            "\r\n",
            "\t",
            "\177",
            "\\/",
            "\\e",
            "\\ \n ",
            "\\u0000",
            "\\ud834",
            "\\udd1e",
            "\\U0001F600",
            "\\U00110000",
            "\355\240\200",
            "\300\200",
            "\342\202",
            "\364\220\200\200",
            "\37");
  }

  private String number() {
    return nix.pick("", "", "-", "+")
        + nix.pick(
            "0",
            "7",
            "12",
            "9223372036854775807",
            "9223372036854775808",
            "18446744073709551615",
            "18446744073709551616")
        + nix.pick("", "", "", ".5", "e3", "E-02", ".0e+400", "e-400", "e-320");
  }

  private String json(int depth) {
    return switch (nix.below(depth == 0 ? 3 : 5)) {
      case 0 -> nix.pick("true", "false", "null", "[]", "{ }");
      case 1 -> number();
      case 2 -> '"' + content() + '"';
      case 3 -> "[" + json(depth - 1) + ", " + json(depth - 1) + "]";
      default -> "{\"a\":" + json(depth - 1) + ",\"" + content() + "\" : " + json(depth - 1) + "}";
    };
  }

  private String key() {
    return nix.pick("a", "a", "b", "'a'") + nix.some(2, ".a", ".b", " . \"a\"");
  }

  private String toml(int depth) {
    String quote = nix.pick("\"", "'", "\"\"\"", "'''");
    String date =
        nix.pick("1979", "2000", "0001", "1900")
            + nix.pick("-05-27", "-02-29", "-04-31", "-12-31", "-13-01");
    String time =
        nix.pick("07:32:00", "23:59:60", "00:00:00", "24:00:00", "01:60:00")
            + nix.pick("", "", ".5", ".000", ".1234", ".1234567891");
    String offset =
        nix.pick(
            "", "Z", "z", "+00:00", "-00:00", "-07:30", "-00:30", "+23:59", "+24:00", "+01:60",
            "-24:60", "+25:00", "+01:61");
    return switch (nix.below(depth == 0 ? 5 : 7)) {
      case 0 ->
          nix.pick(
              "true", "false", "inf", "-inf", "+nan", "-nan", "1_000", "1_0.0_1e1_0", "[]", "{}");
      case 1 -> number();
      case 2 ->
          nix.pick("0x", "0o", "0b")
              + nix.some(3, "0", "1", "_1", "7", "fF", "7fffffffffffffff", "1".repeat(31));
      case 3 -> quote + content() + quote;
      case 4 -> nix.pick(date, time, date + nix.pick("T", "t", " ") + time + offset);
      case 5 ->
          "["
              + toml(depth - 1)
              + nix.pick(",", " ,\n", ", # c\n")
              + toml(depth - 1)
              + nix.pick("]", ",]", "\n]");
      default -> "{ " + key() + " = " + toml(depth - 1) + ", \"" + content() + "\" = 1 }";
    };
  }
}
