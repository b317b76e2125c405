package org.graupel.lang.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The names that Java code mentions. They are the same objects in every engine. */
public final class WellKnownSymbols {
  /** Filled while this class initialises, and never after. */
  private static final List<Symbol> DEFINED = new ArrayList<>();

  // The grammar's own.
  public static final Symbol EMPTY = define("");
  public static final Symbol ONE = define("1");
  public static final Symbol SPACE = define(" ");
  public static final Symbol DOT = define(".");
  public static final Symbol IF = define("if");
  public static final Symbol THEN = define("then");
  public static final Symbol ELSE = define("else");
  public static final Symbol ASSERT = define("assert");
  public static final Symbol WITH = define("with");
  public static final Symbol LET = define("let");
  public static final Symbol IN = define("in");
  public static final Symbol REC = define("rec");
  public static final Symbol INHERIT = define("inherit");
  public static final Symbol OR = define("or");
  public static final Symbol BODY = define("body");
  public static final Symbol SUB = define("__sub");
  public static final Symbol MUL = define("__mul");
  public static final Symbol DIV = define("__div");
  public static final Symbol LESS_THAN = define("__lessThan");
  public static final Symbol CUR_POS = define("__curPos");
  public static final Symbol FIND_FILE = define("__findFile");
  public static final Symbol NIX_PATH = define("__nixPath");
  public static final Symbol BUILTINS = define("builtins");
  public static final Symbol FUNCTOR = define("__functor");
  public static final Symbol TO_STRING = define("__toString");
  public static final Symbol MISSING_NAME_HINT = define("__missingNameHint");
  public static final Symbol OVERRIDES = define("__overrides");

  // Derivations.
  public static final Symbol ALL = define("all");
  public static final Symbol ARGS = define("args");
  public static final Symbol BUILDER = define("builder");
  public static final Symbol DERIVATION = define("derivation");
  public static final Symbol DRV_ATTRS = define("drvAttrs");
  public static final Symbol DRV_PATH = define("drvPath");
  public static final Symbol META = define("meta");
  public static final Symbol NAME = define("name");
  public static final Symbol OUT = define("out");
  public static final Symbol OUT_PATH = define("outPath");
  public static final Symbol OUTPUT_HASH = define("outputHash");
  public static final Symbol OUTPUT_HASH_ALGO = define("outputHashAlgo");
  public static final Symbol OUTPUT_HASH_MODE = define("outputHashMode");
  public static final Symbol OUTPUT_NAME = define("outputName");
  public static final Symbol OUTPUT_SPECIFIED = define("outputSpecified");
  public static final Symbol OUTPUTS = define("outputs");
  public static final Symbol OUTPUTS_TO_INSTALL = define("outputsToInstall");
  public static final Symbol RECURSE_FOR_DERIVATIONS = define("recurseForDerivations");
  public static final Symbol SYSTEM = define("system");
  public static final Symbol TYPE = define("type");
  public static final Symbol KIND = define("_type");
  public static final Symbol CONTENT_ADDRESSED = define("__contentAddressed");
  public static final Symbol IGNORE_NULLS = define("__ignoreNulls");
  public static final Symbol IMPURE = define("__impure");
  public static final Symbol JSON = define("__json");
  public static final Symbol STRUCTURED_ATTRS = define("__structuredAttrs");

  // Arguments and results of builtins.
  public static final Symbol ALL_OUTPUTS = define("allOutputs");
  public static final Symbol COLUMN = define("column");
  public static final Symbol FILE = define("file");
  public static final Symbol HASH = define("hash");
  public static final Symbol HASH_ALGO = define("hashAlgo");
  public static final Symbol KEY = define("key");
  public static final Symbol LINE = define("line");
  public static final Symbol OPERATOR = define("operator");
  public static final Symbol PATH = define("path");
  public static final Symbol PREFIX = define("prefix");
  public static final Symbol RIGHT = define("right");
  public static final Symbol START_SET = define("startSet");
  public static final Symbol SUCCESS = define("success");
  public static final Symbol TO_HASH_FORMAT = define("toHashFormat");
  public static final Symbol VALUE = define("value");
  public static final Symbol VERSION = define("version");
  public static final Symbol WRONG = define("wrong");

  // Types of values and of files.
  public static final Symbol BOOL = define("bool");
  public static final Symbol FLOAT = define("float");
  public static final Symbol INT = define("int");
  public static final Symbol LAMBDA = define("lambda");
  public static final Symbol LIST = define("list");
  public static final Symbol NULL = define("null");
  public static final Symbol SET = define("set");
  public static final Symbol STRING = define("string");
  public static final Symbol DIRECTORY = define("directory");
  public static final Symbol REGULAR = define("regular");
  public static final Symbol SYMLINK = define("symlink");
  public static final Symbol UNKNOWN = define("unknown");

  private WellKnownSymbols() {}

  static List<Symbol> defined() {
    return Collections.unmodifiableList(DEFINED);
  }

  private static Symbol define(String name) {
    byte[] bytes = name.getBytes(UTF_8);
    Symbol symbol = new Symbol(bytes, SymbolTable.hash(bytes, 0, bytes.length));
    DEFINED.add(symbol);
    return symbol;
  }
}
