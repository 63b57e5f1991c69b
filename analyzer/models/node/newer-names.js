// The names that later versions of Node.js add. generate.mjs writes this file.

/** @type {Record<string, Record<string, string[]>>} */
const newerNodeNames = {};

newerNodeNames[22] = {
  "fs": [
    `glob globSync`,
    ``,
  ],
  "fs/promises": [
    `glob`,
    ``,
  ],
  "http": [
    ``,
    `CloseEvent MessageEvent WebSocket`,
  ],
  "tls": [
    `getCACertificates setDefaultCACertificates`,
    ``,
  ],
  "url": [
    `fileURLToPathBuffer`,
    ``,
  ],
  "util": [
    `diff getCallSite getCallSites getSystemErrorMessage setTraceSigInt`,
    ``,
  ],
  "zlib": [
    `ZstdCompress ZstdDecompress createZstdCompress createZstdDecompress zstdCompress zstdCompressSync
    zstdDecompress zstdDecompressSync`,
    `ZSTD_CLEVEL_DEFAULT ZSTD_COMPRESS ZSTD_DECOMPRESS ZSTD_btlazy2 ZSTD_btopt ZSTD_btultra ZSTD_btultra2
    ZSTD_c_chainLog ZSTD_c_checksumFlag ZSTD_c_compressionLevel ZSTD_c_contentSizeFlag ZSTD_c_dictIDFlag
    ZSTD_c_enableLongDistanceMatching ZSTD_c_hashLog ZSTD_c_jobSize ZSTD_c_ldmBucketSizeLog ZSTD_c_ldmHashLog
    ZSTD_c_ldmHashRateLog ZSTD_c_ldmMinMatch ZSTD_c_minMatch ZSTD_c_nbWorkers ZSTD_c_overlapLog ZSTD_c_searchLog
    ZSTD_c_strategy ZSTD_c_targetLength ZSTD_c_windowLog ZSTD_d_windowLogMax ZSTD_dfast ZSTD_e_continue
    ZSTD_e_end ZSTD_e_flush ZSTD_error_GENERIC ZSTD_error_checksum_wrong ZSTD_error_corruption_detected
    ZSTD_error_dictionaryCreation_failed ZSTD_error_dictionary_corrupted ZSTD_error_dictionary_wrong
    ZSTD_error_dstBuffer_null ZSTD_error_dstSize_tooSmall ZSTD_error_frameParameter_unsupported
    ZSTD_error_frameParameter_windowTooLarge ZSTD_error_init_missing ZSTD_error_literals_headerWrong
    ZSTD_error_maxSymbolValue_tooLarge ZSTD_error_maxSymbolValue_tooSmall ZSTD_error_memory_allocation
    ZSTD_error_noForwardProgress_destFull ZSTD_error_noForwardProgress_inputEmpty ZSTD_error_no_error
    ZSTD_error_parameter_combination_unsupported ZSTD_error_parameter_outOfBound
    ZSTD_error_parameter_unsupported ZSTD_error_prefix_unknown ZSTD_error_srcSize_wrong
    ZSTD_error_stabilityCondition_notRespected ZSTD_error_stage_wrong ZSTD_error_tableLog_tooLarge
    ZSTD_error_version_unsupported ZSTD_error_workSpace_tooSmall ZSTD_fast ZSTD_greedy ZSTD_lazy ZSTD_lazy2`,
  ],
  "module": [
    `enableCompileCache findPackageJSON flushCompileCache getCompileCacheDir getSourceMapsSupport registerHooks
    setSourceMapsSupport stripTypeScriptTypes`,
    `constants`,
  ],
  "Object": [
    `groupBy`,
    ``,
  ],
  "Array": [
    `fromAsync`,
    ``,
  ],
  "Promise": [
    `withResolvers`,
    ``,
  ],
  "Map": [
    `groupBy`,
    ``,
  ],
  "Set.prototype": [
    `difference intersection isDisjointFrom isSubsetOf isSupersetOf symmetricDifference union`,
    ``,
  ],
  "globalThis": [
    `Iterator Navigator WebSocket`,
    `navigator`,
  ],
  "process": [
    `execve ref threadCpuUsage unref`,
    `finalization`,
  ],
  "http.Server": [
    `shouldUpgradeCallback`,
    `keepAliveTimeoutBuffer`,
  ],
};

newerNodeNames[24] = {
  "fs": [
    `mkdtempDisposableSync`,
    `Utf8Stream`,
  ],
  "fs/promises": [
    `mkdtempDisposable`,
    ``,
  ],
  "http": [
    `setGlobalProxyFromEnv`,
    ``,
  ],
  "url": [
    `URLPattern`,
    ``,
  ],
  "util": [
    `convertProcessSignalToExitCode`,
    ``,
  ],
  "Error": [
    `isError`,
    ``,
  ],
  "Promise": [
    `try`,
    ``,
  ],
  "RegExp": [
    `escape`,
    ``,
  ],
  "globalThis": [
    `AsyncDisposableStack CloseEvent DisposableStack Float16Array SuppressedError URLPattern`,
    ``,
  ],
  "Socket": [
    `getTypeOfService setTypeOfService`,
    ``,
  ],
  "IncomingMessage": [
    `_dumpAndCloseReadable`,
    `signal`,
  ],
  "Interface": [
    `setupHistoryManager`,
    `historyIndex historyManager isFlushing`,
  ],
};
