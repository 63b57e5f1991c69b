// Generated from domain/src/slots.rs by `make generate`.

/** Those that only the models use. */
type OwnSlots = Record<`$${string}`, any>;

interface NodeSlots {
  $nodeType: number;
  $parent: object | null;
  $children: any[];
  /** The text of a text node or a comment. */
  $data: string;
  $localName: string;
  /** Null for HTML. */
  $namespace: string | null;
  /** From name to text, with no prototype. */
  $attributes: object;
  $hasUnknownAttributes: boolean;
  $shadowRoot: object;
  /** The fragment of a template. */
  $content: object;
  /** The element that a shadow root belongs to. */
  $host: object;
  /** Whether a shadow root is open. */
  $open: boolean;
  $readyState: string;
  /** It may lie in a shadow tree. */
  $activeElement: object | null;
  /** Whether a pointer was seen to hit the element. */
  $exposed: boolean;
  $value: any;
  $checked: boolean;
  $selected: boolean;
  $popoverOpen: boolean;
  $isModeless: boolean;
  /** The modal dialog that was on top before this one. */
  $modalBelow: object;
  /** Whether the field owes a `change` event. */
  $isEdited: boolean;
  $isBeingClicked: boolean;
  /** The run in which a field got its value. */
  $settledIn: number;
  $holdsTypedMarkup: boolean;
  /** Any event target has it. */
  $listeners: object[];
}

interface ListenerSlots {
  $type: string;
  $callback: any;
  $capture: boolean;
  $once: boolean;
  $handler: any;
}

interface EventSlots {
  $type: string;
  $target: any;
  $currentTarget: any;
  $eventPhase: number;
  $bubbles: boolean;
  $composed: boolean;
}

interface PageSlots {
  $document: any;
  $url: string;
  /** The URL with the inputs that the load has read from it. */
  $chosenUrl: string;
  /** The `url` that `chosenUrl` was made from. */
  $chosenFor: string | undefined;
  /** Where Back leads, if a run has added an entry to the history. */
  $earlierEntry: any;
  $laterEntry: any;
  $now: number;
  /** How much of the page's time has passed since the snapshot. */
  $elapsed: number | undefined;
  $localStorage: any;
  $sessionStorage: any;
  /** The keys of `localStorage` that an earlier visit may not have left. */
  $storedEarlier: any;
  /** From name to constructor. */
  $customElements: any;
  /** The recorded ones. */
  $timers: any[];
  $lastTimerId: number;
  $lastTask: any;
  /** All that the browser has seen. */
  $replies: any[];
  $heldReplies: any[];
  $isLoading: boolean;
  /** Whether given steps are being performed, not searched for. */
  $isEnacting: boolean;
  /** Whether the console is traced. */
  $printing: boolean;
  $surprise: any;
}

interface EntrySlots {
  $type: string;
  $target: any;
  $currentTarget: any;
  $callee: any;
  $this: any;
  $arguments: any;
  $trigger: string;
  $event: any;
  $gesture: string;
  /** The types of event that something listens to on the way to the target. */
  $heard: string;
  $duration: number;
  $isOpenToOutside: boolean;
  $mayReopen: boolean;
  /** Whether a framework holds the callback, and would call it with its own wrapper of the event. */
  $isHeld: boolean;
  $task: any;
  $waiter: any;
  $folder: string;
  /** The major version of Node.js that the program asks for. */
  $version: number;
  $queuesEvents: boolean;
  $attribute: string;
  $result: any;
  /** Set once a recorded reply has arrived. */
  $hasReply: boolean;
  /** If replies vary, pairs of a body and its places as JSON. See `varied-replies.js`. */
  $variedReplies: [string, string][] | undefined;
  /** The text that the last steps have pasted, dropped or given in a file, if it varies. */
  $transferred: string | undefined;
  $threw: boolean;
  $error: any;
}

interface WindowSlots {
  /** The topmost one. */
  $modalDialog: object;
}

interface TimerSlots {
  $callback: any;
  $arguments: any;
  $id: number;
  $kind: string;
  $delay: number;
  $dueIn: number;
}

interface TaskSlots {
  $handler: any;
  $event: any;
  $delay: number;
  $timer: object;
  $previous: object;
  $due: number;
  $isOver: boolean;
  $source: any;
  $origin: string;
  $lane: string;
  /** Whether it keeps the process alive. */
  $holds: boolean;
  $isPunctual: boolean;
  $timersWaitFrom: number;
  $root: object;
}

interface ReplySlots {
  $url: string;
  $method: string;
  $status: number;
  $contentType: string;
  $body: string;
  $requestBody: string | null;
  /** Words of the request's body that tell it from others at its address. */
  $operation: string | null;
  /** What names a reply that is held back. */
  $subject: any;
}

interface AccessSlots {
  $origin: string;
  $owner: object;
  $resource: any;
  $mode: string;
  $name: string;
  $isBlind: boolean;
  $isSynchronous: boolean;
}

interface BuiltinSlots {
  $handler: any;
  $target: any;
  $this: any;
  $arguments: any;
  $result: any;
  $source: any;
  $owner: object;
  $name: string;
  $class: string;
  $primitive: any;
  $time: number;
  $flags: string;
  $keys: any[];
  $values: any[];
  $size: number;
  $state: string;
  $isFulfilled: boolean;
  $message: string;
  /** What runs when an exotic function is called. */
  $call: any;
  $constructs: boolean;
  $traps: object;
  /** The Web IDL interface that a method belongs to. */
  $operationOf: string;
  /** What messages call an emitter. */
  $noun: string;
  $isOfNode: boolean;
  /** The app's functions that a package's object has got. */
  $given: any[];
}
