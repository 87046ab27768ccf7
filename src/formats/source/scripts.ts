// Which letters each code page is used to write, and how often they come up. Only letters beyond ASCII count.

export interface Script {
  encoding: string;
  /** For the user. */
  name: string;
  /** For an alphabet: each language's small letters, the commonest first. */
  alphabets?: string[];
  /** For a code page of two bytes a character: ranges of codes, and the share of a text that each range makes up. */
  ranges?: [first: number, last: number, share: number][];
  /** The few hundred characters that make up most of a text. */
  common?: string;
}

const WESTERN = [
  "üäöß",
  "éèàêçôîâùûïëœ",
  "óíáéñú¿¡ü",
  "ãçáéíóõêúâôà",
  "àèùòéì",
  "äåöé",
  "äöåšž",
  "øåæé",
  "ëéïèöüá",
  "óàéíèòçúïü",
];
const NORTHERN = ["äõüöšž", "ðáíóþæúöýé"];
const CENTRAL = ["łęąóżśćńź", "íáéřčěýžšůúňťďó", "áíčýéúžšľťôóňäďĺŕ", "áéóöőíüúű", "čšžćđ", "ăţşîâ", "üäöß"];
const RUSSIAN = "оаеинтрслвкпдмуяыьзбгчйжхцюшфщэёъ";
const CYRILLIC = [
  RUSSIAN,
  "аоніиертвксплдумязбьйчгцжхюєшфїщґ",
  "аеиотнрсвкдплмзъябучгцжйшфщхюь",
  "аиоенрстукпвдмјлзбгшчцњћжљхфђџ",
];

/** KS X 1001's syllables, GB 2312's first level and Big5's frequent characters share most of their codes. */
const COMMON = {
  korean: `
    가각간갈감갑값강같개객거건검것게겨격결경계고공과관광교구국권규그근글금급기긴길김깁까께꼴꽃꾸꿀끝나날남납났내낼냅
    너널네넷녀년노농누눈뉴는능니닌님닙다단닫달당대더덕덤덮데덱도독돌동되된될됨됩두뒤듈드든들듭등디딩따때떤또뜀라락랑
    래랜램략량러런럼레렉려력련렬렴령로록롤롯료루룹류르른를름리릭린릴림립링마막만많말맞매먼메며면명모목몰못무묶문물미
    민밀밋및바박반받발밥방배백뱅버번범법벗베벨변별병보복본볼봄부북분불붙뷰브블비빈빠사삭산삼상새색생서석선설섬성세센
    셀셋션셸소속손쇼수순숫슈스슬습시식신실심십싱쓰쓸씁아안않알암압았앞앱야약양어언엄업없었에엔여역연열영예오올옵와완
    외왼요용우운울움워원월웨웹위윈유육윤으은을음응의이인일읽임입있자작잘잠장재잭저적전절점접정제젝젯져졌조족존종주준
    줄중증지직진집짜째쪽차참창찾채책처철청체초최추축출충취치칙친카칼캐커컨컬케켓코콘콜쿠쿼퀀크큰클키킹타태택탭터턴테
    텍템토톡통투튜트특티파팡패퍼페편포폰폴표프플피픽필핑하학한할함합항해했행향허험헤현협형호혹홈화확환활회효후휴히`,
  simplified: `
    一丁上下不与且业东两个中串临为主义之乐也书买了事二于云亚些交京人仅从仓他付代令以们件价任份会传但位体何作你使例供
    保信修借值偏停储像儿允元先克入全公兰共关其具内写农冲准出函分切列刘则创初删利别到制前办功加务动助包化北匹区医华单
    卖博卡印即压原参及友反发取受变口句只可右号司合同名后向否含启吴告员周命和响商器回因团围国图在地圳址坊坏块坛型城域
    基境处备复外多大天太失头套女好如妈始子字存学孩它安完定宝实室家容宽密对导将小少尔尝尼尾局展属山州工左已巴市布师帐
    带常平年并广序库应店度庭建开异弃式引张强归当录形径待得微德必志忽态性恢息您意戏成我或户房所手打执扩找报拉招择持指
    按损换据排接控描提搜操支收改放效数整文断斯新方旅无日旧时明易映春是显普更替最月有朋服期未本机权李束条来杨板构析果
    查标树校样根格框档检模次止正此段每比民气水求没法注活流浪海消淘深添清游源火点然燃爱爸版物特状王环现理生用由电男留
    略百的盖盘目直相省真知码确示社票禁私秒积称移程税空突窗立端符第等签算管箱类系素索约级纳线组终经结给绝统继续维缀缓
    编缩缺网罗置美群老者而联能腾自至航色节花范获菜行补表被装西要覆见规视角解触言警计认议讯记许论设访证识译试话询该语
    误说请读调象败账购费资赵起超距跟路跳踪身车转软载辑输边达过运返这进远连述退送选递通道邮部都配酒里重量金钥钮钱银链
    销锁错键长门闭问间阅阳阿陈限院除险隔集需非面音页项须预频题颜风飞馆马验高黄默`,
  traditional: `
    一上下不且並中串主之也了二些亞交人他代令以件任份伺但位何作你併使來例供依保信修個們借值偏做停健側備傳僅像價儲允元
    先克兒入內全兩公共其具出函分切列別利刪到制則前劉功加助動務勞包化北匯區協南卡印即原參及友反取受只叫可台右司合同名
    向否含吳告命和員商問啟單嘗器回因國圍圖在地址型城域執基報塊境增壇壓壞外多大天太失套女好如始媽子字存孩學它安完定室
    家容密富實寫寬封將尋對小少尚尼尾局展屬山工左差已巴市布師帳常平年序底店度庫庭廢建式引張強形影後徑得從必快忽性息您
    情意愛態憑憶應成我或戲戶房所手找把拉指按排掛接控描提換援損搜擇操支收改放效敗整數文料斯新斷方於旅日明映春是時景暫
    更書替最會月有朋服期未本李束析林果查校核格案條棄楊樂標模樣樹機檔檢欄權次止正此段母每比水求決沒法泰活流消清測港游
    源準灣火為無然照爸爾片版物特狀玉王現理環瓦生產用由男留略異當登發白的皮盤目直相真知碟確碼示票私秒移稅程稱空突窗立
    章端符第等算管箱範簽籤系級素索終組結絕給統經維網綴線編縮繪繳續缺置羅美群義翻老者而能自至臺與舊航色花若華蓋薪處號
    蝦行衝表被補裝製複西要覆規視解觸計訊記設許註試話該語誤說調請論證識警譯讀變買費資賣購起超路跳蹤身車軟較載輯輸轉辦
    述追送透這通連進遊運過達遞遠選還邊邦部郵都配醫重量金鈕銀錄錢錯鍵鎖鑰長門閉開間閱關附限院除陳隔險雄集離雲電需非面
    音頁項須預頭題顏類顯風飛飯館香馬驗體高黃點`,
};

/** Of two that give the same text, the first is named. */
export const SCRIPTS: Script[] = [
  { encoding: "windows-1252", name: "Western European", alphabets: [...WESTERN, ...NORTHERN] },
  { encoding: "windows-1250", name: "Central European", alphabets: CENTRAL },
  { encoding: "windows-1251", name: "Cyrillic", alphabets: CYRILLIC },
  { encoding: "windows-1253", name: "Greek", alphabets: ["αοετινρσκηπμυςλίόάέδγήωχθύφβώξζψϊ"] },
  { encoding: "windows-1254", name: "Turkish", alphabets: ["ıüşçğöİâ"] },
  { encoding: "windows-1255", name: "Hebrew", alphabets: ["יוהלרתמאבשנקדעםספחכגטןצזךףץ"] },
  { encoding: "windows-1256", name: "Arabic", alphabets: ["اليمرونتةبدعسفكحقجأصطهخشإزضغىذثئءظؤآپگچکژ"] },
  { encoding: "windows-1257", name: "Baltic", alphabets: ["šėųįžąčūę", "āēīšūņļžķģč"] },
  { encoding: "windows-874", name: "Thai", alphabets: ["านรอ่กเมงั้ีลยวดิทสตบะไคปแหขพืจชู็ุใำ์โึถฟซผณธญภศษฐฮฉฝๆ๊๋"] },
  {
    encoding: "shift_jis",
    name: "Japanese",
    ranges: [
      [0x8140, 0x81ac, 0.06],
      [0x824f, 0x829a, 0.02],
      [0x829f, 0x8396, 0.45],
      [0x889f, 0x9872, 0.46],
    ],
  },
  {
    encoding: "euc-kr",
    name: "Korean",
    common: COMMON.korean,
    ranges: [
      [0xa1a1, 0xa3fe, 0.01],
      [0xb0a1, 0xc8fe, 0.08],
    ],
  },
  {
    encoding: "gbk",
    name: "Simplified Chinese",
    common: COMMON.simplified,
    ranges: [
      [0xa1a1, 0xa1bf, 0.02],
      [0xa3a1, 0xa3bf, 0.03],
      [0xb0a1, 0xd7f9, 0.25],
    ],
  },
  {
    encoding: "big5",
    name: "Traditional Chinese",
    common: COMMON.traditional,
    ranges: [
      [0xa140, 0xa17e, 0.04],
      [0xa440, 0xc67e, 0.25],
    ],
  },
  {
    encoding: "euc-jp",
    name: "Japanese, from Unix",
    ranges: [
      [0xa1a1, 0xa1df, 0.06],
      [0xa4a1, 0xa5f6, 0.45],
      [0xb0a1, 0xcfd3, 0.1],
    ],
  },
  { encoding: "macintosh", name: "Western European, from a Mac", alphabets: WESTERN },
  { encoding: "cp850", name: "Western European, from DOS", alphabets: WESTERN },
  { encoding: "iso-8859-2", name: "Central European, from Unix", alphabets: CENTRAL },
  { encoding: "koi8-r", name: "Russian, from Unix", alphabets: [RUSSIAN] },
  { encoding: "ibm866", name: "Russian, from DOS", alphabets: [RUSSIAN] },
];
