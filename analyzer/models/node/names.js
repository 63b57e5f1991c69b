// The names of functions and other properties in Node.js 20.20.2. generate.mjs writes this file.

/** @type {Record<string, string[]>} */
const nodeNames = {
  "events": [
    `EventEmitter addAbortListener getEventListeners getMaxListeners init listenerCount on once setMaxListeners`,
    `EventEmitterAsyncResource captureRejectionSymbol captureRejections defaultMaxListeners errorMonitor
    kMaxEventTargetListeners kMaxEventTargetListenersWarned length name prototype usingDomains`,
  ],
  "fs": [
    `Dir Dirent Stats _toUnixTimestamp access accessSync appendFile appendFileSync chmod chmodSync chown
    chownSync close closeSync copyFile copyFileSync cp cpSync createReadStream createWriteStream exists
    existsSync fchmod fchmodSync fchown fchownSync fdatasync fdatasyncSync fstat fstatSync fsync fsyncSync
    ftruncate ftruncateSync futimes futimesSync lchown lchownSync link linkSync lstat lstatSync lutimes
    lutimesSync mkdir mkdirSync mkdtemp mkdtempSync open openAsBlob openSync opendir opendirSync read readFile
    readFileSync readSync readdir readdirSync readlink readlinkSync readv readvSync realpath realpathSync rename
    renameSync rm rmSync rmdir rmdirSync stat statSync statfs statfsSync symlink symlinkSync truncate
    truncateSync unlink unlinkSync unwatchFile utimes utimesSync watch watchFile write writeFile writeFileSync
    writeSync writev writevSync`,
    `F_OK FileReadStream FileWriteStream R_OK ReadStream W_OK WriteStream X_OK constants lchmod lchmodSync
    promises`,
  ],
  "fs/promises": [
    `access appendFile chmod chown copyFile cp lchmod lchown link lstat lutimes mkdir mkdtemp open opendir
    readFile readdir readlink realpath rename rm rmdir stat statfs symlink truncate unlink utimes watch
    writeFile`,
    `constants`,
  ],
  "http": [
    `Agent ClientRequest IncomingMessage OutgoingMessage Server ServerResponse _connectionListener createServer
    get request setMaxIdleHTTPParsers validateHeaderName validateHeaderValue`,
    `METHODS STATUS_CODES globalAgent maxHeaderSize`,
  ],
  "https": [
    `Agent Server createServer get request`,
    `globalAgent`,
  ],
  "net": [
    `Server Socket Stream _createServerHandle _normalizeArgs _setSimultaneousAccepts connect createConnection
    createServer getDefaultAutoSelectFamily getDefaultAutoSelectFamilyAttemptTimeout isIP isIPv4 isIPv6
    setDefaultAutoSelectFamily setDefaultAutoSelectFamilyAttemptTimeout`,
    `BlockList SocketAddress`,
  ],
  "os": [
    `arch availableParallelism cpus endianness freemem getPriority homedir hostname loadavg machine
    networkInterfaces platform release setPriority tmpdir totalmem type uptime userInfo version`,
    `EOL constants devNull`,
  ],
  "path": [
    `_makeLong basename dirname extname format isAbsolute join matchesGlob normalize parse relative resolve
    toNamespacedPath`,
    `delimiter posix sep win32`,
  ],
  "readline": [
    `Interface clearLine clearScreenDown createInterface cursorTo emitKeypressEvents moveCursor`,
    `promises`,
  ],
  "readline/promises": [
    `Interface Readline createInterface`,
    ``,
  ],
  "stream": [
    `Duplex EventEmitter PassThrough Readable Stream Transform Writable _isArrayBufferView _isUint8Array
    _uint8ArrayToBuffer addAbortListener addAbortSignal compose destroy duplexPair finished
    getDefaultHighWaterMark getEventListeners getMaxListeners init isDestroyed isDisturbed isErrored isReadable
    isWritable listenerCount on once pipeline setDefaultHighWaterMark setMaxListeners`,
    `EventEmitterAsyncResource captureRejectionSymbol captureRejections defaultMaxListeners errorMonitor
    kMaxEventTargetListeners kMaxEventTargetListenersWarned length name promises prototype usingDomains`,
  ],
  "stream/promises": [
    `finished pipeline`,
    ``,
  ],
  "timers": [
    `_unrefActive active clearImmediate clearInterval clearTimeout enroll setImmediate setInterval setTimeout
    unenroll`,
    `promises`,
  ],
  "timers/promises": [
    `setImmediate setInterval setTimeout`,
    `scheduler`,
  ],
  "tls": [
    `SecureContext Server TLSSocket checkServerIdentity connect convertALPNProtocols createSecureContext
    createSecurePair createServer getCiphers`,
    `CLIENT_RENEG_LIMIT CLIENT_RENEG_WINDOW DEFAULT_CIPHERS DEFAULT_ECDH_CURVE DEFAULT_MAX_VERSION
    DEFAULT_MIN_VERSION rootCertificates`,
  ],
  "url": [
    `URL URLSearchParams Url domainToASCII domainToUnicode fileURLToPath format parse pathToFileURL resolve
    resolveObject urlToHttpOptions`,
    ``,
  ],
  "util": [
    `_errnoException _exceptionWithHostPort _extend callbackify debug debuglog deprecate format formatWithOptions
    getSystemErrorMap getSystemErrorName inherits inspect isArray isBoolean isBuffer isDate isDeepStrictEqual
    isError isFunction isNull isNullOrUndefined isNumber isObject isPrimitive isRegExp isString isSymbol
    isUndefined log parseEnv promisify stripVTControlCharacters styleText toUSVString`,
    `MIMEParams MIMEType TextDecoder TextEncoder aborted parseArgs transferableAbortController
    transferableAbortSignal types`,
  ],
  "zlib": [
    `BrotliCompress BrotliDecompress Deflate DeflateRaw Gunzip Gzip Inflate InflateRaw Unzip brotliCompress
    brotliCompressSync brotliDecompress brotliDecompressSync crc32 createBrotliCompress createBrotliDecompress
    createDeflate createDeflateRaw createGunzip createGzip createInflate createInflateRaw createUnzip deflate
    deflateRaw deflateRawSync deflateSync gunzip gunzipSync gzip gzipSync inflate inflateRaw inflateRawSync
    inflateSync unzip unzipSync`,
    `DEFLATE DEFLATERAW GUNZIP GZIP INFLATE INFLATERAW UNZIP ZLIB_VERNUM Z_BEST_COMPRESSION Z_BEST_SPEED Z_BLOCK
    Z_BUF_ERROR Z_DATA_ERROR Z_DEFAULT_CHUNK Z_DEFAULT_COMPRESSION Z_DEFAULT_LEVEL Z_DEFAULT_MEMLEVEL
    Z_DEFAULT_STRATEGY Z_DEFAULT_WINDOWBITS Z_ERRNO Z_FILTERED Z_FINISH Z_FIXED Z_FULL_FLUSH Z_HUFFMAN_ONLY
    Z_MAX_CHUNK Z_MAX_LEVEL Z_MAX_MEMLEVEL Z_MAX_WINDOWBITS Z_MEM_ERROR Z_MIN_CHUNK Z_MIN_LEVEL Z_MIN_MEMLEVEL
    Z_MIN_WINDOWBITS Z_NEED_DICT Z_NO_COMPRESSION Z_NO_FLUSH Z_OK Z_PARTIAL_FLUSH Z_RLE Z_STREAM_END
    Z_STREAM_ERROR Z_SYNC_FLUSH Z_VERSION_ERROR codes constants`,
  ],
  "module": [
    `Module SourceMap _debug _findPath _initPaths _load _nodeModulePaths _preloadModules _resolveFilename
    _resolveLookupPaths createRequire findSourceMap isBuiltin register runMain syncBuiltinESMExports`,
    `_cache _extensions _pathCache _readPackage _stat builtinModules globalPaths length name prototype wrap
    wrapper`,
  ],
  "Object": [
    `assign create defineProperties defineProperty entries freeze fromEntries getOwnPropertyDescriptor
    getOwnPropertyDescriptors getOwnPropertyNames getOwnPropertySymbols getPrototypeOf hasOwn is isExtensible
    isFrozen isSealed keys preventExtensions seal setPrototypeOf values`,
    `length name prototype`,
  ],
  "Object.prototype": [
    `__defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__ constructor hasOwnProperty isPrototypeOf
    propertyIsEnumerable toLocaleString toString valueOf`,
    `__proto__`,
  ],
  "Function": [
    `prototype`,
    `length name`,
  ],
  "Function.prototype": [
    `apply bind call constructor toString`,
    `arguments caller length name`,
  ],
  "Array": [
    `from isArray of`,
    `length name prototype`,
  ],
  "Array.prototype": [
    `at concat constructor copyWithin entries every fill filter find findIndex findLast findLastIndex flat
    flatMap forEach includes indexOf join keys lastIndexOf map pop push reduce reduceRight reverse shift slice
    some sort splice toLocaleString toReversed toSorted toSpliced toString unshift values with`,
    `length`,
  ],
  "String": [
    `fromCharCode fromCodePoint raw`,
    `length name prototype`,
  ],
  "String.prototype": [
    `anchor at big blink bold charAt charCodeAt codePointAt concat constructor endsWith fixed fontcolor fontsize
    includes indexOf isWellFormed italics lastIndexOf link localeCompare match matchAll normalize padEnd
    padStart repeat replace replaceAll search slice small split startsWith strike sub substr substring sup
    toLocaleLowerCase toLocaleUpperCase toLowerCase toString toUpperCase toWellFormed trim trimEnd trimLeft
    trimRight trimStart valueOf`,
    `length`,
  ],
  "Number": [
    `isFinite isInteger isNaN isSafeInteger parseFloat parseInt`,
    `EPSILON MAX_SAFE_INTEGER MAX_VALUE MIN_SAFE_INTEGER MIN_VALUE NEGATIVE_INFINITY NaN POSITIVE_INFINITY length
    name prototype`,
  ],
  "Number.prototype": [
    `constructor toExponential toFixed toLocaleString toPrecision toString valueOf`,
    ``,
  ],
  "Symbol": [
    `for keyFor`,
    `asyncDispose asyncIterator dispose hasInstance isConcatSpreadable iterator length match matchAll name
    prototype replace search species split toPrimitive toStringTag unscopables`,
  ],
  "Symbol.prototype": [
    `constructor toString valueOf`,
    `description`,
  ],
  "Error": [
    `captureStackTrace prepareStackTrace`,
    `length name prototype stackTraceLimit`,
  ],
  "Error.prototype": [
    `constructor toString`,
    `message name`,
  ],
  "Promise": [
    `all allSettled any race reject resolve`,
    `length name prototype`,
  ],
  "Promise.prototype": [
    `catch constructor finally then`,
    ``,
  ],
  "Map": [
    ``,
    `length name prototype`,
  ],
  "Map.prototype": [
    `clear constructor delete entries forEach get has keys set values`,
    `size`,
  ],
  "Set": [
    ``,
    `length name prototype`,
  ],
  "Set.prototype": [
    `add clear constructor delete entries forEach has keys values`,
    `size`,
  ],
  "RegExp": [
    ``,
    `input lastMatch lastParen leftContext length name prototype rightContext`,
  ],
  "RegExp.prototype": [
    `compile constructor exec test toString`,
    `dotAll flags global hasIndices ignoreCase multiline source sticky unicode unicodeSets`,
  ],
  "Date": [
    `UTC now parse`,
    `length name prototype`,
  ],
  "Date.prototype": [
    `constructor getDate getDay getFullYear getHours getMilliseconds getMinutes getMonth getSeconds getTime
    getTimezoneOffset getUTCDate getUTCDay getUTCFullYear getUTCHours getUTCMilliseconds getUTCMinutes
    getUTCMonth getUTCSeconds getYear setDate setFullYear setHours setMilliseconds setMinutes setMonth
    setSeconds setTime setUTCDate setUTCFullYear setUTCHours setUTCMilliseconds setUTCMinutes setUTCMonth
    setUTCSeconds setYear toDateString toGMTString toISOString toJSON toLocaleDateString toLocaleString
    toLocaleTimeString toString toTimeString toUTCString valueOf`,
    ``,
  ],
  "globalThis": [
    `AggregateError Array ArrayBuffer BigInt BigInt64Array BigUint64Array Boolean CustomEvent DataView Date Error
    EvalError Event EventTarget FinalizationRegistry Float32Array Float64Array Function Int16Array Int32Array
    Int8Array Map Number Object Promise Proxy RangeError ReferenceError RegExp Set SharedArrayBuffer String
    Symbol SyntaxError TypeError URIError URL URLSearchParams Uint16Array Uint32Array Uint8Array
    Uint8ClampedArray WeakMap WeakRef WeakSet clearImmediate clearInterval clearTimeout constructor decodeURI
    decodeURIComponent encodeURI encodeURIComponent escape eval fetch isFinite isNaN parseFloat parseInt
    queueMicrotask setImmediate setInterval setTimeout structuredClone unescape`,
    `AbortController AbortSignal Atomics Blob BroadcastChannel Buffer ByteLengthQueuingStrategy CompressionStream
    CountQueuingStrategy Crypto CryptoKey DOMException DecompressionStream File FormData Headers Infinity Intl
    JSON Math MessageChannel MessageEvent MessagePort NaN Performance PerformanceEntry PerformanceMark
    PerformanceMeasure PerformanceObserver PerformanceObserverEntryList PerformanceResourceTiming
    ReadableByteStreamController ReadableStream ReadableStreamBYOBReader ReadableStreamBYOBRequest
    ReadableStreamDefaultController ReadableStreamDefaultReader Reflect Request Response SubtleCrypto
    TextDecoder TextDecoderStream TextEncoder TextEncoderStream TransformStream TransformStreamDefaultController
    WebAssembly WritableStream WritableStreamDefaultController WritableStreamDefaultWriter atob btoa console
    crypto global globalThis performance process undefined`,
  ],
  "process": [
    `_debugEnd _debugProcess _fatalException _getActiveHandles _getActiveRequests _kill _linkedBinding _rawDebug
    _startProfilerIdleNotifier _stopProfilerIdleNotifier _tickCallback abort addListener assert availableMemory
    binding chdir constrainedMemory constructor cpuUsage cwd dlopen emit emitWarning eventNames exit
    getActiveResourcesInfo getBuiltinModule getMaxListeners getegid geteuid getgid getgroups getuid
    hasUncaughtExceptionCaptureCallback hrtime initgroups kill listenerCount listeners loadEnvFile memoryUsage
    nextTick off on once openStdin prependListener prependOnceListener rawListeners reallyExit
    removeAllListeners removeListener resourceUsage setMaxListeners setSourceMapsEnabled
    setUncaughtExceptionCaptureCallback setegid seteuid setgid setgroups setuid umask uptime`,
    `_events _eventsCount _exiting _maxListeners _preload_modules allowedNodeEnvironmentFlags arch argv argv0
    config debugPort domain env execArgv execPath exitCode features moduleLoadList pid platform ppid release
    report sourceMapsEnabled stderr stdin stdout title version versions`,
  ],
  "console": [
    `Console _stderrErrorHandler _stdoutErrorHandler assert clear context count countReset createTask debug dir
    dirxml error group groupCollapsed groupEnd info log profile profileEnd table time timeEnd timeLog timeStamp
    trace warn`,
    `_ignoreErrors _stderr _stdout _times`,
  ],
  "EventEmitter": [
    `addListener constructor emit eventNames getMaxListeners listenerCount listeners off on once prependListener
    prependOnceListener rawListeners removeAllListeners removeListener setMaxListeners`,
    `_events _eventsCount _maxListeners`,
  ],
  "Readable": [
    `_destroy _read _undestroy addListener asIndexedPairs compose constructor destroy drop emit eventNames every
    filter find flatMap forEach getMaxListeners isPaused iterator listenerCount listeners map off on once pause
    pipe prependListener prependOnceListener push rawListeners read reduce removeAllListeners removeListener
    resume setEncoding setMaxListeners some take toArray unpipe unshift wrap`,
    `_events _eventsCount _maxListeners _readableState closed destroyed errored readable readableAborted
    readableBuffer readableDidRead readableEncoding readableEnded readableFlowing readableHighWaterMark
    readableLength readableObjectMode`,
  ],
  "Writable": [
    `_destroy _undestroy _write addListener constructor cork destroy emit end eventNames getMaxListeners
    listenerCount listeners off on once pipe prependListener prependOnceListener rawListeners removeAllListeners
    removeListener setDefaultEncoding setMaxListeners uncork write`,
    `_events _eventsCount _maxListeners _writableState _writev closed destroyed errored writable writableAborted
    writableBuffer writableCorked writableEnded writableFinished writableHighWaterMark writableLength
    writableNeedDrain writableObjectMode`,
  ],
  "Duplex": [
    `_destroy _read _undestroy _write addListener asIndexedPairs compose constructor cork destroy drop emit end
    eventNames every filter find flatMap forEach getMaxListeners isPaused iterator listenerCount listeners map
    off on once pause pipe prependListener prependOnceListener push rawListeners read reduce removeAllListeners
    removeListener resume setDefaultEncoding setEncoding setMaxListeners some take toArray uncork unpipe unshift
    wrap write`,
    `_events _eventsCount _maxListeners _readableState _writableState _writev allowHalfOpen closed destroyed
    errored readable readableAborted readableBuffer readableDidRead readableEncoding readableEnded
    readableFlowing readableHighWaterMark readableLength readableObjectMode writable writableBuffer
    writableCorked writableEnded writableFinished writableHighWaterMark writableLength writableNeedDrain
    writableObjectMode`,
  ],
  "fs.ReadStream": [
    `_construct _destroy _read _undestroy addListener asIndexedPairs close compose constructor destroy drop emit
    eventNames every filter find flatMap forEach getMaxListeners isPaused iterator listenerCount listeners map
    off on once open pause pipe prependListener prependOnceListener push rawListeners read reduce
    removeAllListeners removeListener resume setEncoding setMaxListeners some take toArray unpipe unshift wrap`,
    `_events _eventsCount _maxListeners _readableState autoClose bytesRead closed destroyed end errored fd flags
    mode path pending pos readable readableAborted readableBuffer readableDidRead readableEncoding readableEnded
    readableFlowing readableHighWaterMark readableLength readableObjectMode start`,
  ],
  "fs.WriteStream": [
    `_construct _destroy _undestroy _write _writev addListener close constructor cork destroy destroySoon emit
    end eventNames getMaxListeners listenerCount listeners off on once open pipe prependListener
    prependOnceListener rawListeners removeAllListeners removeListener setDefaultEncoding setMaxListeners uncork
    write`,
    `_events _eventsCount _maxListeners _writableState autoClose bytesWritten closed destroyed errored fd flush
    pending pos start writable writableAborted writableBuffer writableCorked writableEnded writableFinished
    writableHighWaterMark writableLength writableNeedDrain writableObjectMode`,
  ],
  "FileHandle": [
    `addListener appendFile chmod chown close constructor createReadStream createWriteStream datasync emit
    eventNames getAsyncId getMaxListeners listenerCount listeners off on once prependListener
    prependOnceListener rawListeners read readFile readLines readableWebStream readv removeAllListeners
    removeListener setMaxListeners stat sync truncate utimes write writeFile writev`,
    `_events _eventsCount _maxListeners fd`,
  ],
  "Socket": [
    `_destroy _final _getpeername _getsockname _onTimeout _read _reset _undestroy _unrefTimer _write
    _writeGeneric _writev addListener address asIndexedPairs compose connect constructor cork destroy
    destroySoon drop emit end eventNames every filter find flatMap forEach getMaxListeners isPaused iterator
    listenerCount listeners map off on once pause pipe prependListener prependOnceListener push rawListeners
    read reduce ref removeAllListeners removeListener resetAndDestroy resume setDefaultEncoding setEncoding
    setKeepAlive setMaxListeners setNoDelay setTimeout some take toArray uncork unpipe unref unshift wrap write`,
    `_bytesDispatched _closeAfterHandlingError _connecting _events _eventsCount _hadError _handle _host
    _maxListeners _parent _pendingData _pendingEncoding _readableState _server _sockname _writableState
    allowHalfOpen bufferSize bytesRead bytesWritten closed connecting destroyed errored localAddress localFamily
    localPort pending readable readableAborted readableBuffer readableDidRead readableEncoding readableEnded
    readableFlowing readableHighWaterMark readableLength readableObjectMode readyState remoteAddress
    remoteFamily remotePort server writable writableBuffer writableCorked writableEnded writableFinished
    writableHighWaterMark writableLength writableNeedDrain writableObjectMode`,
  ],
  "net.Server": [
    `_emitCloseIfDrained _listen2 _setupWorker addListener address close constructor emit eventNames
    getConnections getMaxListeners listen listenerCount listeners off on once prependListener
    prependOnceListener rawListeners ref removeAllListeners removeListener setMaxListeners unref`,
    `_connections _events _eventsCount _handle _listeningId _maxListeners _unref _usingWorkers _workers
    allowHalfOpen highWaterMark keepAlive keepAliveInitialDelay listening noDelay pauseOnConnect`,
  ],
  "http.Server": [
    `_emitCloseIfDrained _listen2 _setupWorker addListener address close closeAllConnections closeIdleConnections
    constructor emit eventNames getConnections getMaxListeners listen listenerCount listeners off on once
    prependListener prependOnceListener rawListeners ref removeAllListeners removeListener setMaxListeners
    setTimeout unref`,
    `_connections _events _eventsCount _handle _listeningId _maxListeners _unref _usingWorkers _workers
    allowHalfOpen connectionsCheckingInterval headersTimeout highWaterMark httpAllowHalfOpen insecureHTTPParser
    joinDuplicateHeaders keepAlive keepAliveInitialDelay keepAliveTimeout listening maxHeaderSize
    maxHeadersCount maxRequestsPerSocket noDelay pauseOnConnect rejectNonStandardBodyWrites requestTimeout
    requireHostHeader timeout`,
  ],
  "IncomingMessage": [
    `_addHeaderLine _addHeaderLineDistinct _addHeaderLines _destroy _dump _read _undestroy addListener
    asIndexedPairs compose constructor destroy drop emit eventNames every filter find flatMap forEach
    getMaxListeners isPaused iterator listenerCount listeners map off on once pause pipe prependListener
    prependOnceListener push rawListeners read reduce removeAllListeners removeListener resume setEncoding
    setMaxListeners setTimeout some take toArray unpipe unshift wrap`,
    `_consuming _dumped _events _eventsCount _maxListeners _readableState aborted client closed complete
    connection destroyed errored headers headersDistinct httpVersion httpVersionMajor httpVersionMinor
    joinDuplicateHeaders method rawHeaders rawTrailers readable readableAborted readableBuffer readableDidRead
    readableEncoding readableEnded readableFlowing readableHighWaterMark readableLength readableObjectMode
    socket statusCode statusMessage trailers trailersDistinct upgrade url`,
  ],
  "ServerResponse": [
    `_finish _flush _flushOutput _implicitHeader _onPendingData _renderHeaders _send _storeHeader _writeRaw
    addListener addTrailers appendHeader assignSocket constructor cork destroy detachSocket emit end eventNames
    flushHeaders getHeader getHeaderNames getHeaders getMaxListeners getRawHeaderNames hasHeader listenerCount
    listeners off on once pipe prependListener prependOnceListener rawListeners removeAllListeners removeHeader
    removeListener setHeader setHeaders setMaxListeners setTimeout uncork write writeContinue writeEarlyHints
    writeHead writeHeader writeProcessing`,
    `_closed _contentLength _defaultKeepAlive _events _eventsCount _expect_continue _hasBody _header _headerNames
    _headerSent _headers _keepAliveTimeout _last _maxListeners _removedConnection _removedContLen _removedTE
    _sent100 _trailer chunkedEncoding closed connection destroyed errored finished headersSent
    maxRequestsOnConnectionReached outputData outputSize req sendDate shouldKeepAlive socket statusCode
    statusMessage strictContentLength useChunkedEncodingByDefault writable writableCorked writableEnded
    writableFinished writableHighWaterMark writableLength writableNeedDrain writableObjectMode`,
  ],
  "ClientRequest": [
    `_deferToConnect _finish _flush _flushOutput _implicitHeader _onPendingData _renderHeaders _send _storeHeader
    _writeRaw abort addListener addTrailers appendHeader clearTimeout constructor cork destroy emit end
    eventNames flushHeaders getHeader getHeaderNames getHeaders getMaxListeners getRawHeaderNames hasHeader
    listenerCount listeners off on onSocket once pipe prependListener prependOnceListener rawListeners
    removeAllListeners removeHeader removeListener setHeader setHeaders setMaxListeners setNoDelay
    setSocketKeepAlive setTimeout uncork write`,
    `_closed _contentLength _defaultKeepAlive _ended _events _eventsCount _hasBody _header _headerNames
    _headerSent _headers _keepAliveTimeout _last _maxListeners _removedConnection _removedContLen _removedTE
    _trailer aborted agent chunkedEncoding closed connection destroyed errored finished headersSent host
    insecureHTTPParser joinDuplicateHeaders maxHeaderSize maxHeadersCount maxRequestsOnConnectionReached method
    outputData outputSize parser path protocol res reusedSocket sendDate shouldKeepAlive socket socketPath
    strictContentLength timeoutCb upgradeOrConnect useChunkedEncodingByDefault writable writableCorked
    writableEnded writableFinished writableHighWaterMark writableLength writableNeedDrain writableObjectMode`,
  ],
  "Interface": [
    `_addHistory _deleteLeft _deleteLineLeft _deleteLineRight _deleteRight _deleteWordLeft _deleteWordRight
    _getCursorPos _getDisplayPos _historyNext _historyPrev _insertString _line _moveCursor _normalWrite _onLine
    _refreshLine _setRawMode _tabComplete _ttyWrite _wordLeft _wordRight _writeToOutput addListener clearLine
    close constructor emit eventNames getCursorPos getMaxListeners getPrompt listenerCount listeners off on once
    pause prependListener prependOnceListener prompt question rawListeners removeAllListeners removeListener
    resume setMaxListeners setPrompt write`,
    `_decoder _events _eventsCount _line_buffer _maxListeners _oldPrompt _previousKey _prompt _questionCallback
    _sawKeyPress _sawReturnAt columns completer crlfDelay escapeCodeTimeout history historySize input
    isCompletionEnabled line output removeHistoryDuplicates tabSize terminal`,
  ],
  "Timeout": [
    `_onTimeout close constructor hasRef ref refresh unref`,
    `_destroyed _idleNext _idlePrev _idleStart _idleTimeout _repeat _timerArgs`,
  ],
};
