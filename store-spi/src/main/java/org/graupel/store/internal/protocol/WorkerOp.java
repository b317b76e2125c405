package org.graupel.store.internal.protocol;

import java.net.ProtocolException;

/** The requests of the daemon protocol, as of Nix 2.8 and later. */
public enum WorkerOp {
  IS_VALID_PATH(1),
  QUERY_REFERRERS(6),
  ADD_TO_STORE(7),
  BUILD_PATHS(9),
  ENSURE_PATH(10),
  ADD_TEMP_ROOT(11),
  ADD_INDIRECT_ROOT(12),
  SYNC_WITH_GC(13),
  FIND_ROOTS(14),
  SET_OPTIONS(19),
  COLLECT_GARBAGE(20),
  QUERY_ALL_VALID_PATHS(23),
  QUERY_PATH_INFO(26),
  QUERY_PATH_FROM_HASH_PART(29),
  QUERY_SUBSTITUTABLE_PATH_INFOS(30),
  QUERY_VALID_PATHS(31),
  QUERY_SUBSTITUTABLE_PATHS(32),
  QUERY_VALID_DERIVERS(33),
  OPTIMISE_STORE(34),
  VERIFY_STORE(35),
  BUILD_DERIVATION(36),
  ADD_SIGNATURES(37),
  NAR_FROM_PATH(38),
  ADD_TO_STORE_NAR(39),
  QUERY_MISSING(40),
  QUERY_DERIVATION_OUTPUT_MAP(41),
  REGISTER_DRV_OUTPUT(42),
  QUERY_REALISATION(43),
  ADD_MULTIPLE_TO_STORE(44),
  ADD_BUILD_LOG(45),
  BUILD_PATHS_WITH_RESULTS(46),
  ADD_PERM_ROOT(47);

  public final int code;

  WorkerOp(int code) {
    this.code = code;
  }

  public static WorkerOp of(long code) throws ProtocolException {
    for (WorkerOp operation : values()) {
      if (operation.code == code) {
        return operation;
      }
    }
    throw new ProtocolException("invalid operation " + code);
  }
}
