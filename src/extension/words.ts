// The words by which forms name things, in the web's most used languages. The script in pages asks for them when it
// first has a form to read, so a page without one never loads them, and a further language costs such a page nothing.
//
// Each list is a regular expression for text as `plain` (page/facts.ts) gives it: lower case, with no accents (й is и)
// and no punctuation. A space also matches none. No word is there for one site, or for one page's ids.
import type { Meaning } from "./messages.ts";

/** The first that matches counts, so the specific come before the general. */
// biome-ignore format: a table
const meanings: [Meaning, string][] = [
  ["search", "(?<!re)search|^q$|\\bquery|keyword|\\bsuch|recherch|busca|pesquis|\\bcerca|zoek|szukaj|поиск|搜索|検索|검색"],
  ["other", "captcha|coupon|promo|voucher|discount|gift|referr|invit|gutschein|display name|job title|question|answer|\\bhint|comment|message|subject|amount|quantity|\\bssn|social security|\\b(vat|iban|fax|ext|extension|suffix|gender|language|currency|website|routing|instructions?)\\b|tax (id|n|code)|maiden|passport|(characters|text|code) (in|from) the (image|picture)|(dial(ing)?|calling|area|tel country) code|phone (prefix|type)|картинк|图形"],
  ["card-code", "\\b(cv[vcn]|csc|ccv|cid)|cv[vc]\\b|card (security|verification|code)|cryptogramme|pruf (nummer|ziffer)|セキュリティコード"],
  ["code", "\\b[th]?otp|\\bone time|\\b(2|two) (fa|factor|step)|\\b[mt]fa\\b|authenticator|(verif\\w*|auth\\w*|confirm\\w*|sms|login|digit|security|sicherheits|bestatigungs) (code|token|pin)|cod(e|igo|ice) (de|di) (verif|segur|secur|sicur|confirm)|einmal|код подтвержд|[验驗][证證][码碼]|(認証|確認)コード|인증 (번호|코드)"],
  ["card-name", "(?<!place )holder|name (as .*)?on (the |your )?(credit )?card|\\b(card|cc) (full |owner )?name|card owner|inhaber|titulaire|titular|名義|intestatario|持卡人"],
  ["card-brand", "\\b(card|cc) (type|brand)|kartentyp|type de carte"],
  ["card-expiry", "expir|\\bexp\\b|exp (date|mo|y)|cc exp|valid (thru|until|to)|^mm (yy|aa|jj)|gultig|ablauf|validade|validite|\\bvenc|caduc|scadenza|verval|срок|有効期限|有效期|유효 기간"],
  ["card-number", "(card|\\bcc) n(um|o\\b|r)|(credit|debit) card$|^(card|pan)$|^([\\dx]{4} ){3}[\\dx]{4}$|karten n|numero (de |di |do |della )?(la )?(cart|tarjeta)|kaartnummer|kortnummer|numer karty|номер карты|カード番号|卡[号號]|카드 번호"],
  ["born", "birth|\\b(dob|bday|born)|geburt|naissance|nacimiento|nasci|geboorte|urodz|рожден|生年月日|生日|생년"],
  ["country", "phone country"],
  ["password", "pass (word|wort|phrase|code|wd)|\\b(pass|pw|psw|pin)\\b|pwd|kennwort|mot de passe|contrasena|senha|парол|wachtwoord|losenord|passord|adgangskode|salasana|has[lł]o|heslo|jelszo|sifre|密[码碼]|パスワード|비밀 번호"],
  ["email", "e mail(?!ing)|\\bmail\\b|@|courriel|correo|\\be post\\b|почт|пошт|[邮郵][箱件]|メール|이메일|sahkoposti|بريد|ایمیل|אימייל|อีเมล"],
  ["phone", "phone|mobil|\\b(tel|cell|handy|gsm)\\b|telefo|celular|movil|portable|телефон|手[机機]|[电電][话話]|携帯|전화|휴대|puhelin|هاتف|טלפון"],
  ["name", "full name|first (name )?(and)? last|nom complet|nombre completo|nome completo|vor und nach|фио|姓名|氏名"],
  ["first-name", "(first|given|fore|\\bf) name|name first|^first$|vorname|prenom|voornaam|fornamn|fornavn|\\bimie|^имя$|^名$|etunimi"],
  ["middle-name", "middle|additional name|^mi$|\\bm name|отчество"],
  ["last-name", "(last|family|sur|\\bl) name|name last|^last$|nachname|nom de famille|apellido|cognome|sobrenome|achternaam|efternam|etternavn|nazwisko|фамилия|^姓$|sukunimi|prijmeni|soyad"],
  ["company", "company|organi[sz]ation|business name|employer|\\bfirma|societe|entreprise|empresa|azienda|bedrijf|компани|公司|会社"],
  ["postal-code", "zip|post (al|code|nummer|leitzahl)|\\b(plz|cep|cap|psc)\\b|pin code$|pocztow|индекс|郵便番号|邮编|邮政|우편"],
  ["street-2", "(addr(ess?e?)?|street|line) [23]|\\b(apt|apartment|suite|unit|flat|floor)\\b|adress zusatz|complement|квартира|建物"],
  ["country", "country|\\b(land|pays|pais|paese|kraj|ulke)\\b|nazione|страна|国家|^国$"],
  ["city", "(?<![ai])city|level 2|town|locality|suburb|\\b(stadt|ort|ville|stad)\\b|wohnort|ciudad|cidade|citta|plaats|miasto|город|城市|市区"],
  ["state", "\\bstate\\b|level 1|provinc|region|county|territory|prefecture|bundesland|\\bestado|област|都道府県|省"],
  ["username", "user|usr|\\buname|\\buid|log (in|on)|sign in|nick|screen name|\\b(handle|alias|pseudo)\\b|identif|(account|acct|member(ship)?|customer|client|subscriber|employee|student|online|access|net) (id|name|n[ou]|code)|benutzer|kennung|kunden n|utilisateur|usuario|utente|utiliz|gebruiker|anvandar|bruker|bruger|uzytkownik|uzivatel|kullan|логин|пользовател|用[户戶]|[账帐帳][号號户戶]|ユーザ|アカウント|ログイン|아이디|dang nhap|anmeldename|kayttaja|felhasznalo|korisn|користувач|pengguna|المستخدم|کاربری|משתמש|ผู้ใช้"],
  ["street", "addr|adres|street|\\bline 1|stra(ss|ß)e|\\brue\\b|direccion|\\bcalle\\b|endereco|indirizzo|straat|ulica|адрес|улица|地址|住所|주소"],
  ["month", "month|^mm$|monat|\\b(mois|mes|mese|maand)\\b|месяц|^[月월]$"],
  ["year", "year|^(yy|aa|jj)+$|jahr|\\b(annee|ann?o|jaar)\\b|^(год|年|년)$"],
  ["day", "\\b(day|tag|jour|dia|giorno|dag)\\b|^(dd|день|日|일)$"],
  ["title", "salutation|honorific|^title$|name prefix|anrede|civilite"],
  ["name", "\\b(name|nom|nombre|nome|naam|namn|navn)\\b|имя|名前|이름"],
  ["some-code", "\\b(code|codigo|codice|kod|token)\\b|код|コード"],
];

/** What the rest of a form's text says. */
// biome-ignore format: a table
const topics = {
  /** A field that is there to catch robots, or to draw off a browser's filling. */
  decoy: "\\b(fake|dummy|decoy)|honey pot|leave (this (field )?)?(blank|empty)",
  optional: "optional|facultat|opcional|opzional",
  current: "current|\\b(old|cur|curr|existing|previous|original|alte?s?|oud)\\b|old p|aktuell|bisherig|actu[ae]l|ancien|atual|attuale|huidig|стар|текущ|現在|[旧原]密|当前|현재",
  new: "\\bnew|creat|choose|\\bset\\b|\\bneu|nouveau|nuev[ao]|\\bnu?ov[ao]|nieuw|\\bnytt?\\b|\\bnowe|(?<![а-я])нов|придума|新|새",
  repeated: "confirm|repeat|\\bre (type|enter|pass)|again|verif|wiederhol|bestatig|repet|repit|conferm|ripeti|herhaal|bevestig|повтор|подтвер|確認|确认|확인|bekraft|powtorz",
  signIn: "((?<![ab])log|(?<!de)sign) (in|on)|authenticat|anmeld|einlog|connexion|connecter|identifi|iniciar? (de )?ses|\\bentrar|ingres|acced|acess|inlog|logg?a? [ip]n|log ind|zaloguj|logowanie|prihlas|giris|autentific|воити|вход|авториз|登[录錄入陆]|ログイン|サインイン|로그인|masuk|دخول|accesso|belep|bejelentkez|kirjaudu|увіити|вхід|dang nhap|ورود|התחבר|כניסה|เข้าสู่ระบบ",
  signUp: "sign up|regist|\\breg\\b|creat|\\bjoin|enrol|get started|new (account|customer|user|member)|free trial|erstell|inscri|\\bcre[ea]r?\\b|\\bcriar|cadastr|iscriv|aanmaken|skapa|opp?ret|rejestr|kayıt|регистр|создать|注册|註冊|登録|作成|가입|daftar|إنشاء|реєстр|dang ky|הרשמה|สมัคร",
  change: "(change|update|reset|set|new|save) (your |my |a )?(new )?password|password (change|reset|update)|andern|modifi|cambia|alterar|изменить|сменить|変更|修改|변경|wijzig|zmien",
  /** Said around a login, and seldom elsewhere. */
  returning: "forg[eo]t|remember|(don t|\\bnot?) (have )?(an )?account|not a member|welcome back|keep me|stay (signed|logged)|lost (your )?pass|trouble|vergessen|angemeldet bleiben|oublie|souvenir|olvid|recordar|recuerd|esquec|lembr|dimentic|ricord|vergeten|zapomn|pamiet|забыл|запомн|忘[记記れ]|glomt|glemt|unuttum|찾기",
  /** Said around a sign-up. */
  joining: "already (have|a |regist)|(at least|minimum( of)?) \\d+ char|by (creating|signing up|registering|joining)|bereits (ein|regist)|deja (un|inscrit)|ya tienes|уже есть",
  /** Said around the first step of a login, and not around a newsletter's field. */
  firstStep: "^(continu|next|weiter|suivant|siguiente|proximo|avanti|volgende|dalej|далее|продолж|次へ|下一步|다음)|with (google|apple|facebook|microsoft)|recover|reset|magic link",
  mailing: "newsletter|subscri|mailing list|abonn|suscri|подпис|[订訂][阅閱]|contact|kontakt|購読",
  proceed: "submit|continu|next|send|save|verify|confirm|\\b(go|ok|pay|enter)\\b|order|search|weiter|suivant|valider|siguiente|enviar|avanti|volgende|dalej|далее|продолж|次へ|下一步|다음",
  /** A button near a form that does not send it. */
  aside: "\\b(show|hide|toggle|reveal|cancel|close|back|clear|help|resend)\\b|forg[eo]t|google|facebook|apple|twitter|microsoft|github|linked in|\\bsso\\b|passkey|anzeigen|vergessen|afficher|oublie|mostra|olvid",
  /** In a login, any of these names the account. */
  account: "user|log (in|on)|\\b(id|account|konto|compte|cuenta)\\b|(member|customer|client|card|policy)\\w* (n[ou]|code)",
};

/** Lists show either a state's postal code or its name. These are the United States', Canada's and Australia's. */
const states =
  "AL Alabama|AK Alaska|AZ Arizona|AR Arkansas|CA California|CO Colorado|CT Connecticut|DE Delaware|DC District of Columbia|FL Florida|GA Georgia|HI Hawaii|ID Idaho|IL Illinois|IN Indiana|IA Iowa|KS Kansas|KY Kentucky|LA Louisiana|ME Maine|MD Maryland|MA Massachusetts|MI Michigan|MN Minnesota|MS Mississippi|MO Missouri|MT Montana|NE Nebraska|NV Nevada|NH New Hampshire|NJ New Jersey|NM New Mexico|NY New York|NC North Carolina|ND North Dakota|OH Ohio|OK Oklahoma|OR Oregon|PA Pennsylvania|PR Puerto Rico|RI Rhode Island|SC South Carolina|SD South Dakota|TN Tennessee|TX Texas|UT Utah|VT Vermont|VA Virginia|WA Washington|WV West Virginia|WI Wisconsin|WY Wyoming|AB Alberta|BC British Columbia|MB Manitoba|NB New Brunswick|NL Newfoundland and Labrador|NS Nova Scotia|NT Northwest Territories|NU Nunavut|ON Ontario|PE Prince Edward Island|QC Quebec|SK Saskatchewan|YT Yukon|ACT Australian Capital Territory|NSW New South Wales|NT Northern Territory|QLD Queensland|SA South Australia|TAS Tasmania|VIC Victoria|WA Western Australia";

export type Topic = keyof typeof topics;

export const WORDS = { meanings, topics, states };
