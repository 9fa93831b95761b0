export {
  foldLetters,
  formatGatewayText,
  type GatewayMail,
  type GatewayOptions,
  matchesPhonePattern,
  phonePatternProblem,
  preferGsm7,
  replaceLetters,
} from '../gsm';
export { DISPLAY_COLUMNS, DISPLAY_ROWS, displayText, toDisplay } from './display';
export { parseGatewayText } from './gateway-text';
export { type BitBlock, readCommand, type SmrBlock, type WordBlock, wordLimits } from './smr/blocks';
export { buildSmr, SmrError, type SmrRefusal } from './smr/build';
export { classifyReply, type ExtraReplyWords, REPLY_WORDS, type ReplyLanguage, type SmrReply } from './smr/reply';
export {
  isSmrPassword,
  maskSmrPassword,
  MAX_COMMAND_LENGTH,
  MAX_COMMANDS,
  parseSmr,
  WORD_MAX,
  WORD_MIN,
} from './smr/syntax';
export { describeStatusWord, parseStatusWord } from './status-word';
